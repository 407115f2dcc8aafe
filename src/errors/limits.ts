import { DataError } from './errors.js';

export const MAX_RECORD_BYTES = 64 * 1024 * 1024;
export const MAX_COLUMNS = 100_000;
export const MAX_DEPTH = 256;

export const TOO_DEEP = `nested deeper than the limit of ${MAX_DEPTH} levels`;

export function recordTooLong(place: string, hint = ''): DataError {
  return new DataError(`${place}: a record is longer than the limit of 64 MiB${hint}`);
}

export function tooManyColumns(place: string, hint = ''): DataError {
  return new DataError(`${place}: more than the limit of 100,000 columns${hint}`);
}
