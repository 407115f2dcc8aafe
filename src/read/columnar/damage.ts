import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { ZstdError } from '../../io/zstd.js';

/** A check found bytes that the format does not allow. The message is the reason, without the file's name. */
export class DamageError extends Error {}

/** The file may well be valid, but todict cannot read it. The message does not name the file. */
export class UnsupportedError extends Error {}

export function check(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new DamageError(reason);
}

/** Adds a column's name to a decoder's own error. Any other error is returned as it is. */
export function inColumn(name: string, error: unknown): unknown {
  const column = `column ${quote(name)}`;
  if (error instanceof UnsupportedError)
    return new UnsupportedError(`${column} ${error.message}; --select or --drop leaves it out`);
  const isDamage = error instanceof DamageError || error instanceof ZstdError;
  return isDamage ? new DamageError(`${column}: ${error.message}`) : error;
}

/** Turns a decoder's own error into a message about the file. Any other error is returned as it is. */
export function damaged(name: string, format: string, error: unknown): unknown {
  if (error instanceof UnsupportedError) return new DataError(`${name}: ${error.message}`);
  if (!(error instanceof DamageError)) return error;
  return new DataError(`${name}: the ${format} data is damaged or cut short (${error.message})`, {
    cause: error,
  });
}
