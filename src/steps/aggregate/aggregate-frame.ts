// A hash aggregation. A table numbers the groups, and each aggregate keeps its state in arrays with those indices.
import { CastError } from '../../cast/cast-error.js';
import { boundedBatches } from '../../compute/bounded-batches.js';
import { yieldToEventLoop } from '../../compute/event-loop.js';
import { GroupTable, tableKernels } from '../../compute/group-table.js';
import { requireOrderable } from '../../compute/keys.js';
import { DataError } from '../../errors/errors.js';
import { excerpt, quote } from '../../errors/quote.js';
import type { Column } from '../../frame/column.js';
import { type Batch, type Frame, rowPlace } from '../../frame/frame.js';
import { copyBatch, sliceColumn, takeBatch } from '../../frame/take.js';
import { typeName } from '../../frame/type-names.js';
import { BIGINT, type Field, INT } from '../../frame/types.js';
import type { Kernel } from '../../wasm/kernel.js';
import { type Accumulator, type AggregateFunction, Count } from './accumulator.js';
import { Collect } from './collect.js';
import { DistinctValues } from './distinct-values.js';
import { chooseFirst, chooseLast, chooseLowest, Pick } from './picks.js';
import { averageOf, sumOf } from './sums.js';

export interface Aggregate {
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'first' | 'last' | 'collect_list' | 'collect_set';
  readonly distinct: boolean;
  /** The argument's column. `count(*)` has none. */
  readonly position: number | undefined;
  /** Names the result, also in errors. */
  readonly label: string;
}

/** A row for each group, in first-seen order: its keys, then its aggregates. Without keys there is always one row. */
export function aggregateFrame(
  frame: Frame,
  keyPositions: readonly number[],
  aggregates: readonly Aggregate[],
): Frame {
  const functions = aggregates.map((aggregate) => bind(aggregate, frame.fields));
  const usedPositions = [...keyPositions, ...aggregates.flatMap(({ position }) => position ?? [])];
  const hasKeys = keyPositions.length > 0;

  async function* groupRows(kernel: Kernel): AsyncGenerator<Batch> {
    const table = new GroupTable(kernel);
    const accumulators = aggregates.map(({ name, distinct }, at): Accumulator => {
      const accumulator = functions[at].start();
      return distinct || name === 'collect_set'
        ? new DistinctValues(accumulator, new GroupTable(kernel))
        : accumulator;
    });
    const keyBatches: Batch[] = hasKeys ? [] : [{ length: 1, columns: [] }];
    const assignGroups = ({ length, columns }: Batch): Int32Array => {
      const keys = { length, columns: keyPositions.map((at) => columns[at]) };
      const { groups, newRows } = table.assign(keys);
      if (newRows.length > 0) keyBatches.push(copyBatch(takeBatch(keys, newRows)));
      return groups;
    };

    for await (const { batch, firstRow } of boundedBatches(frame, usedPositions)) {
      const groups = hasKeys ? assignGroups(batch) : new Int32Array(batch.length);
      // count(*) counts a column that is never null.
      const everyRow: Column = {
        layout: 'fixed',
        type: INT,
        length: batch.length,
        valid: null,
        values: groups,
      };
      aggregates.forEach(({ position, label }, at) => {
        explaining(
          () =>
            accumulators[at].add(
              position === undefined ? everyRow : batch.columns[position],
              groups,
              hasKeys ? table.size : 1,
            ),
          (row) => `${rowPlace(frame, firstRow + row)}: ${excerpt(label)}`,
        );
      });
    }

    let from = 0;
    for (const { length, columns } of keyBatches) {
      await yieldToEventLoop();
      const results = aggregates.map(({ label }, at) =>
        explaining(
          () => accumulators[at].results(from, from + length),
          () => excerpt(label),
        ),
      );
      yield* aligned([...columns.map((column) => [column]), ...results], length);
      from += length;
    }
  }

  return {
    fields: [
      ...keyPositions.map((position) => frame.fields[position]),
      ...aggregates.map((aggregate, at) => resultField(aggregate, functions[at], frame.fields)),
    ],
    index: [],
    repeatable: frame.repeatable,
    batches: () => tableKernels.lend(groupRows),
  };
}

function bind({ name, position, label }: Aggregate, fields: readonly Field[]): AggregateFunction {
  if (name === 'count' || position === undefined) return { type: BIGINT, start: () => new Count() };
  const argument = fields[position];
  const { type } = argument;
  switch (name) {
    case 'first':
    case 'last':
      return { type, start: () => new Pick(type, name === 'first' ? chooseFirst() : chooseLast()) };
    case 'min':
    case 'max':
      requireOrderable(argument, excerpt(label));
      return { type, start: () => new Pick(type, chooseLowest(name === 'max')) };
    case 'collect_list':
    case 'collect_set': {
      const list = { kind: 'list', item: type } as const;
      return { type: list, start: () => new Collect(list) };
    }
    case 'sum':
    case 'avg': {
      const bound = name === 'sum' ? sumOf(type) : averageOf(type);
      if (bound) return bound;
      throw new DataError(
        `${excerpt(label)}: ${name} needs numbers, but ${quote(argument.name)} is ${excerpt(typeName(type))}`,
      );
    }
  }
}

/** A result that is one of the argument's values keeps what is known about those, such as their time zone. */
function resultField(
  { position, label }: Aggregate,
  { type }: AggregateFunction,
  fields: readonly Field[],
): Field {
  const argument = position === undefined ? undefined : fields[position];
  const metadata = argument?.type === type && argument.metadata;
  return metadata
    ? { name: label, type, metadata: { ...metadata, label: undefined } }
    : { name: label, type };
}

/** Turns a CastError into an error that says where it happened. */
function explaining<Result>(work: () => Result, place: (row: number) => string): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof CastError
      ? new DataError(`${place(error.row)}: ${error.message}`, { cause: error })
      : error;
  }
}

/** Makes batches from fields that each come as a series of columns, by cutting wherever any of those ends. */
function* aligned(fields: readonly (readonly Column[])[], totalLength: number): Generator<Batch> {
  const cursors = fields.map((columns) => ({ columns, at: 0, row: 0 }));
  for (let left = totalLength; left > 0; ) {
    const length = cursors.reduce(
      (least, { columns, at, row }) => Math.min(least, columns[at].length - row),
      left,
    );
    const columns = cursors.map((cursor) => {
      const column = cursor.columns[cursor.at];
      const slice = sliceColumn(column, cursor.row, cursor.row + length);
      cursor.row = (cursor.row + length) % column.length;
      if (cursor.row === 0) cursor.at++;
      return slice;
    });
    yield { length, columns };
    left -= length;
  }
}
