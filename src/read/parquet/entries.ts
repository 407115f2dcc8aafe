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
import { type Element, Repetition } from './footer.js';

/** The highest levels at some element. */
export interface Depth {
  readonly defined: number;
  readonly repeated: number;
}

export const TOP: Depth = { defined: 0, repeated: 0 };

export function depthOf({ repetition }: Element, above: Depth): Depth {
  return {
    defined: above.defined + Number(repetition !== Repetition.Required),
    repeated: above.repeated + Number(repetition === Repetition.Repeated),
  };
}

/** Levels that can only be 0 are empty. */
export interface Entries {
  /** Null at each entry that has no value. */
  readonly values: Column;
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

/** The entries that start a list of this depth, and then the end of all. */
export function listEdges(repetitions: Uint8Array, depth: number): Int32Array {
  const edges = new Int32Array(repetitions.length + 1);
  let count = 0;
  for (let entry = 0; entry < repetitions.length; entry++) {
    edges[count] = entry;
    count += +(repetitions[entry] < depth);
  }
  edges[count] = repetitions.length;
  return edges.subarray(0, count + 1);
}

export function sliceEntries(entries: Entries, from: number, to: number): Entries {
  if (from === 0 && to === entries.values.length) return entries;
  return {
    values: sliceColumn(entries.values, from, to),
    definitions: entries.definitions.subarray(from, to),
    repetitions: entries.repetitions.subarray(from, to),
  };
}

/** A copy that outlasts its page. Nulls keep their bytes, since values of a fixed width are read even there. */
export function copyEntries({ values, definitions, repetitions }: Entries): Entries {
  return {
    values: copyColumn({ ...values, valid: null }),
    definitions: Uint8Array.from(definitions),
    repetitions: Uint8Array.from(repetitions),
  };
}

/** Joins copies. */
export function joinEntries(pieces: readonly Entries[], depth: Depth): Entries {
  const definitions = joined(pieces.map((piece) => piece.definitions));
  const columns = pieces.map(({ values }) => values);
  const [first] = columns;
  const rows = {
    type: columns.every(({ type }) => type === first.type) ? first.type : NULL,
    length: definitions.length,
    valid: definitions.map((level) => Number(level === depth.defined)),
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
