// A leaf stores an entry for each value, and one for each null or empty list above it. An entry's definition level
// counts the optional and repeated elements on its path that are there. Its repetition level is the depth of the list
// in which it starts a new item, or 0 if it starts a row.
import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  type NumberArray,
  rangesOf,
} from '../../frame/column.js';
import { copyColumn, sliceColumn } from '../../frame/take.js';
import { NULL } from '../../frame/types.js';
import type { Element } from './footer.js';
import { FieldRepetitionType } from './format.js';

/** The highest definition and repetition levels that an element can have. */
export interface MaxLevels {
  readonly definition: number;
  readonly repetition: number;
}

export const ROOT_LEVELS: MaxLevels = { definition: 0, repetition: 0 };

export function maxLevelsOf({ repetition }: Element, above: MaxLevels): MaxLevels {
  return {
    definition: above.definition + Number(repetition !== FieldRepetitionType.REQUIRED),
    repetition: above.repetition + Number(repetition === FieldRepetitionType.REPEATED),
  };
}

/** Consecutive entries of a leaf. An array of levels is empty if they can only be 0. */
export interface Entries {
  /** Null at each entry that has no value. */
  readonly values: Column;
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

/** The positions of the entries that start a list of this depth, followed by the number of entries. */
export function listOffsets(repetitions: Uint8Array, depth: number): Int32Array {
  const offsets = new Int32Array(repetitions.length + 1);
  let count = 0;
  for (let entry = 0; entry < repetitions.length; entry++) {
    offsets[count] = entry;
    count += +(repetitions[entry] < depth);
  }
  offsets[count] = repetitions.length;
  return offsets.subarray(0, count + 1);
}

export function sliceEntries(entries: Entries, from: number, to: number): Entries {
  if (from === 0 && to === entries.values.length) return entries;
  return {
    values: sliceColumn(entries.values, from, to),
    definitions: entries.definitions.subarray(from, to),
    repetitions: entries.repetitions.subarray(from, to),
  };
}

/** A copy that outlasts its page. Nulls keep their bytes, because converters read fixed-width values even there. */
export function copyEntries({ values, definitions, repetitions }: Entries): Entries {
  return {
    values: copyColumn({ ...values, valid: null }),
    definitions: Uint8Array.from(definitions),
    repetitions: Uint8Array.from(repetitions),
  };
}

/** Concatenates results of `copyEntries`. */
export function joinEntries(pieces: readonly Entries[], maxLevels: MaxLevels): Entries {
  const definitions = joined(pieces.map((piece) => piece.definitions));
  const columns = pieces.map(({ values }) => values);
  const [first] = columns;
  const rows = {
    type: columns.every(({ type }) => type === first.type) ? first.type : NULL,
    length: definitions.length,
    valid: definitions.map((level) => Number(level === maxLevels.definition)),
  };
  const values: Column =
    first.layout === 'fixed'
      ? {
          ...first,
          ...rows,
          values: joined(columns.map((column) => (column as FixedColumn).values as NumberArray)),
        }
      : { layout: 'bytes', ...rows, ...joinedSpans(columns as BytesColumn[], rows.length) };
  return { values, definitions, repetitions: joined(pieces.map((piece) => piece.repetitions)) };
}

function joined<Values extends NumberArray>(arrays: readonly Values[]): Values {
  const all = new (arrays[0].constructor as new (length: number) => Values)(
    arrays.reduce((sum, { length }) => sum + length, 0),
  );
  let at = 0;
  for (const array of arrays) {
    all.set(array as never, at);
    at += array.length;
  }
  return all;
}

function joinedSpans(
  columns: readonly BytesColumn[],
  length: number,
): Pick<BytesColumn, 'bytes' | 'starts' | 'ends'> {
  const offsets = new Int32Array(length + 1);
  let at = 0;
  for (const { ends } of columns) {
    const before = offsets[at];
    for (const end of ends) offsets[++at] = before + end;
  }
  return { bytes: joined(columns.map(({ bytes }) => bytes)), ...rangesOf(offsets) };
}
