import { excerpt } from '../errors/quote.js';
import { typeName } from '../frame/type-names.js';
import type { DataType } from '../frame/types.js';

/** One value cannot be converted or computed. The step that knows its row and column turns this into a DataError. */
export class CastError extends Error {
  /** The value's position in its batch, once that is known. */
  row = 0;
}

/** `shown` is the value as JSON. */
export function doesNotFit(shown: string, type: DataType): CastError {
  return new CastError(`${excerpt(shown)} does not fit ${excerpt(typeName(type))}`);
}

export function unexpectedNull(what: string): CastError {
  return new CastError(`${what} is null, but is declared NOT NULL`);
}

/** Returns the error to throw again. If it is a CastError, it now has this row. */
export function atRow(error: unknown, row: number): unknown {
  if (error instanceof CastError) error.row = row;
  return error;
}

/** Computes an item for each row, and notes in any CastError the row that caused it. */
export function eachRow<Item>(length: number, compute: (row: number) => Item): Item[] {
  const items = new Array<Item>(length);
  let row = 0;
  try {
    for (; row < length; row++) items[row] = compute(row);
  } catch (error) {
    throw atRow(error, row);
  }
  return items;
}
