import { type BytesColumn, type Column, isNull, type Ranges, rangesOf } from '../../frame/column.js';
import { rowRange } from '../../frame/take.js';
import { isNested, STRING } from '../../frame/types.js';
import { asList, type Value } from '../../frame/values.js';
import { allSafe, type Bound, constant, folded, TypeMismatch } from './bound.js';
import { castToText } from './cast-loops.js';
import { asScalar, asTexts, coerced } from './coerce.js';
import { mixedAsList } from './nested.js';
import type { Rows } from './rows.js';
import { strict } from './strict.js';
import { TextBuilder } from './text-builder.js';
import { bytesOf } from './vectors.js';

export function concat(given: readonly Bound[]): Bound {
  const alike = given.some(({ type }) => type.kind === 'list') ? coerced('concat', given) : given;
  const { type } = alike[0];
  if (type.kind === 'list')
    return strict(type, alike, { perRow: (...lists: Value[][]) => lists.flat(), neverFails: true });
  const operands = given.every((operand) => operand.type.kind === 'binary')
    ? given
    : asTexts('concat', given);
  return strict(operands[0].type, operands, {
    loop(columns) {
      const texts = columns.map(bytesOf);
      const { length } = texts[0];
      const builder = new TextBuilder(length);
      for (let row = 0; row < length; row++) {
        for (const text of texts) builder.append(text, row);
        builder.endRow();
      }
      return builder.finish();
    },
    neverFails: true,
  });
}

/** The texts that one operand gives in each row: the items of an array, or a single value. */
interface TextLists extends Ranges {
  readonly column: Column;
  readonly items: BytesColumn;
}

function textLists(column: Column): TextLists {
  if (column.type.kind !== 'list')
    return { column, ...rangesOf(rowRange(0, column.length + 1)), items: bytesOf(column) };
  const { starts, ends, items } = asList(column);
  return { column, starts, ends, items: bytesOf(castToText(items)) };
}

/** A null item is left out, unless `nullText` gives something to write for it. */
function joined(separator: Column, operands: readonly Column[], nullText?: Column): Column {
  const [separators, nullTexts] = [bytesOf(separator), nullText && bytesOf(nullText)];
  const lists = operands.map(textLists);
  const builder = new TextBuilder(separator.length);
  for (let row = 0; row < separator.length; row++) {
    let count = 0;
    for (const { column, starts, ends, items } of lists) {
      if (isNull(column, row)) continue;
      for (let item = starts[row]; item < ends[row]; item++) {
        const isMissing = isNull(items, item);
        if (isMissing && !nullTexts) continue;
        if (count++ > 0) builder.append(separators, row);
        if (isMissing && nullTexts) builder.append(nullTexts, row);
        else builder.append(items, item);
      }
    }
    builder.endRow();
  }
  return { ...builder.finish(), valid: separator.valid };
}

function isFlatList({ type }: Bound): boolean {
  return type.kind === 'list' && !isNested(type.item);
}

/** Only a null separator makes the result null. */
export function concatWithSeparator([first, ...rest]: readonly Bound[]): Bound {
  const separator = asScalar('concat_ws', first, STRING);
  const values = rest.map((operand) =>
    isFlatList(operand) ? operand : asScalar('concat_ws', operand, STRING),
  );
  const operands = [separator, ...values];
  return folded(operands, {
    type: STRING,
    isSafe: allSafe(operands),
    column: (rows: Rows) =>
      joined(
        separator.column(rows),
        values.map((value) => value.column(rows)),
      ),
  });
}

export function arrayJoin([given, ...texts]: readonly Bound[]): Bound {
  if (given.type.kind === 'null') return constant(STRING, null);
  const list = mixedAsList(given);
  if (!isFlatList(list)) throw new TypeMismatch('array_join', [given]);
  return strict(STRING, [list, ...asTexts('array_join', texts)], {
    loop: ([items, separator, nullText]) => joined(separator, [items], nullText),
    neverFails: true,
  });
}
