import { DataError } from '../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../errors/limits.js';
import { asBuffer } from '../frame/column.js';

/** The rows as a JSON array with one to a line, so that a line in a message is a row. */
export function linesOf(rows: Iterable<unknown>): Buffer {
  const lines = Array.from(rows, (row, at) => Buffer.from(`${at > 0 ? ',\n' : ''}${jsonOf(row, 0)}`));
  return Buffer.concat([Buffer.from('['), ...lines, Buffer.from(']')]);
}

/** `JSON.stringify`, but with `bigint`, `Map`, `Set` and bytes, and nothing dropped in silence. */
export function jsonOf(value: unknown, depth = 0): string {
  if (depth > MAX_DEPTH + 1) throw new DataError(`a value is ${TOO_DEEP}, or contains itself`);
  if (value === undefined || value === null) return 'null';
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object') throw new DataError(`a ${typeof value} cannot be a value in a table`);
  if (value instanceof Uint8Array) return `"${asBuffer(value).toString('base64')}"`;
  if ('toJSON' in value && typeof value.toJSON === 'function') return jsonOf(value.toJSON(), depth + 1);
  if (!(value instanceof Map) && Symbol.iterator in value)
    return `[${Array.from(value as Iterable<unknown>, (item) => jsonOf(item, depth + 1)).join(',')}]`;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${jsonOf(item, depth + 1)}`).join(',')}}`;
}
