import { jsonTexts } from '../encode/json-cells.js';
import { DataError, UsageError } from '../errors/errors.js';
import { excerpt, quote } from '../errors/quote.js';
import { columnsIn } from '../expr/syntax/tree.js';
import { nullColumn } from '../frame/build.js';
import { type Column, isNull, type ListColumn } from '../frame/column.js';
import { type Batch, type Frame, fieldNames, rowPlace } from '../frame/frame.js';
import { findName } from '../frame/names.js';
import { sliceBatch, sliceColumn, takeBatch, takeRows } from '../frame/take.js';
import type { DataType } from '../frame/types.js';
import { asList } from '../frame/values.js';
import { evaluate } from './evaluate.js';
import { type NamedExpression, namedColumn, parseItems } from './item-list.js';
import type { Columns, Operator, Step } from './step.js';

const FLAG = '--explode';
/** One input batch can explode into any number of rows, which leave in batches of this many. */
const BATCH_ROWS = 16384;
const OPENING_BRACKET = 0x5b;

export interface Explode extends Operator, NamedExpression {
  readonly kind: 'explode';
}

/** A step for each `--explode`. */
export function explodeSteps({ explode = [] }: { readonly explode?: readonly string[] }): Step<Explode>[] {
  return explode.map((text) => ({ resolve: (input) => resolve(text, input) }));
}

function resolve(text: string, input: Columns): Explode {
  const [item, ...others] = parseItems([text], input.names, { flag: FLAG, aliases: true });
  if (others.length > 0) throw new UsageError(`${FLAG} takes one array; repeat the flag for another`);
  if (item.expression.kind !== 'column' && !item.hasAlias)
    throw new UsageError(`${FLAG}: an expression needs a name, as in ${quote(`${text.trim()} AS item`)}`);
  const { expression } = item;
  const existing: string | undefined = input.names[findName(item.name, input.names)];
  const name = existing ?? item.name;
  return {
    kind: 'explode',
    name,
    expression,
    output: {
      names: existing === undefined ? [...input.names, name] : input.names,
      indexLevels: input.indexLevels,
    },
    run(frame): Frame {
      const items = fieldNames(frame)
        .filter((other) => other !== name)
        .map(namedColumn);
      const at = fieldNames(frame).indexOf(name);
      const position = at < 0 ? items.length : at;
      const withArrays = evaluate(frame, items.toSpliced(position, 0, { name, expression }), FLAG);
      return explodeColumn({ ...withArrays, index: frame.index }, position);
    },
    lineage: {
      sourceOf: (other) => (other === name ? undefined : other),
      reads: () => [...columnsIn(expression), ...(existing === undefined ? [] : [existing])],
    },
    passesFilter: (other) => other !== name,
  };
}

function explodeColumn(frame: Frame, position: number): Frame {
  const { name, type: arrayType } = frame.fields[position];
  const type = arrayType.kind === 'list' ? arrayType.item : arrayType;
  // These say which input row each row of the latest batch came from.
  let latest = { rows: new Int32Array(0), firstInputRow: 0, firstRow: 0 };
  return {
    ...frame,
    fields: frame.fields.with(position, { name, type }),
    origin: (row) => rowPlace(frame, latest.firstInputRow + latest.rows[row - latest.firstRow]),
    async *batches(): AsyncIterable<Batch> {
      let [inputRows, outputRows] = [0, 0];
      for await (const batch of frame.batches()) {
        const list = listOf(
          batch.columns[position],
          (row) => `${rowPlace(frame, inputRows + row)}: ${FLAG} ${quote(name)}`,
        );
        const others = { length: batch.length, columns: batch.columns.toSpliced(position, 1) };
        for (const { firstRow, rows, items } of explodedRows(list)) {
          const { length } = rows;
          const { columns } = takeBatch(sliceBatch(others, firstRow, firstRow + rows[length - 1] + 1), rows);
          latest = { rows, firstInputRow: inputRows + firstRow, firstRow: outputRows };
          // What later steps allocate for these rows must not pile up until the input's next batch.
          const scope = batch.columns.find(({ kernel }) => kernel)?.kernel?.beginScope();
          yield { length, columns: columns.toSpliced(position, 0, takeItems(list.items, items, type)) };
          scope?.clear();
          outputRows += length;
        }
        inputRows += batch.length;
      }
    },
  };
}

/** The column as lists. Whatever its type, a null is an array with no items, and anything else is an error. */
function listOf(column: Column, placeOf: (row: number) => string): ListColumn {
  const { type, length } = column;
  if (type.kind === 'list') return asList(column);
  for (let row = 0; row < length; row++) {
    if (
      isNull(column, row) ||
      (column.layout === 'json' && column.bytes[column.starts[row]] === OPENING_BRACKET)
    )
      continue;
    const [text] = jsonTexts(sliceColumn(column, row, row + 1));
    const hint = type.kind === 'string' ? '; split() makes one of text, and --types NAME=json reads one' : '';
    throw new DataError(`${placeOf(row)}: ${excerpt(String(text))} is not an array${hint}`);
  }
  const listType: DataType = { kind: 'list', item: type };
  return asList(type.kind === 'mixed' ? { ...column, type: listType } : nullColumn(listType, length));
}

/** The rows to repeat, counted from `firstRow`, and the item for each, which is -1 for an empty or null array. */
function* explodedRows(
  list: ListColumn,
): Generator<{ firstRow: number; rows: Int32Array<ArrayBuffer>; items: Int32Array }> {
  const { starts, ends, length } = list;
  for (let row = 0, taken = 0; row < length; ) {
    const [firstRow, rows, items] = [row, new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];
    let count = 0;
    for (; count < BATCH_ROWS && row < length; count++) {
      const size = isNull(list, row) ? 0 : ends[row] - starts[row];
      rows[count] = row - firstRow;
      items[count] = size === 0 ? -1 : starts[row] + taken;
      if (++taken < size) continue;
      row++;
      taken = 0;
    }
    yield { firstRow, rows: rows.subarray(0, count), items: items.subarray(0, count) };
  }
}

function takeItems(column: Column, items: Int32Array, type: DataType): Column {
  let [first, end] = [column.length, 0];
  for (const item of items) {
    if (item >= 0 && item < first) first = item;
    if (item >= end) end = item + 1;
  }
  if (end === 0) return nullColumn(type, items.length);
  const taken = takeRows(
    sliceColumn(column, first, end),
    items.map((item) => Math.max(item - first, 0)),
  );
  if (!items.includes(-1)) return taken;
  const valid = new Uint8Array(items.length);
  for (let row = 0; row < valid.length; row++) valid[row] = Number(items[row] >= 0 && !isNull(taken, row));
  return { ...taken, valid };
}
