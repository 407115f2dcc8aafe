// Finds the members and items inside JSON cells as ranges of the same bytes. The cells are known to be valid and
// compact, so nothing is checked or parsed, and every number keeps its spelling.
import { isNull, type JsonColumn, type ListColumn, rangesOf } from './column.js';
import { withCapacity } from './grow.js';
import type { DataType, Field } from './types.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_BRACKET = 0x5d;
const LETTER_N = 0x6e;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** V8 keeps integers of up to 30 bits unboxed on every platform. */
const HASH_MASK = 2 ** 30 - 1;

export function endOfString(bytes: Uint8Array, start: number, limit: number): number {
  let at = start + 1;
  while (at < limit && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}

/** The end of the value at `start`. `limit` is the position of the bracket that closes its array or object. */
function endOfValue(bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  for (let depth = 0; at < limit && (depth > 0 || bytes[at] !== COMMA); ) {
    const byte = bytes[at];
    if (byte === OPEN_BRACKET || byte === OPEN_BRACE) depth++;
    else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) depth--;
    at = byte === QUOTE ? endOfString(bytes, at, limit) : at + 1;
  }
  return at;
}

export function isJsonArray(column: JsonColumn, row: number): boolean {
  return !isNull(column, row) && column.bytes[column.starts[row]] === OPEN_BRACKET;
}

function isJsonObject(column: JsonColumn, row: number): boolean {
  return !isNull(column, row) && column.bytes[column.starts[row]] === OPEN_BRACE;
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) & HASH_MASK;
  return hash;
}

/** Gives the position of the field whose quoted name lies in a range of `bytes`, or -1. */
function fieldFinder(fields: readonly Field[], bytes: Uint8Array): (start: number, end: number) => number {
  const keys = fields.map(({ name }) => Buffer.from(JSON.stringify(name)));
  const firstWithHash = new Map<number, number>();
  const nextWithHash = keys.map((key, position) => {
    const hash = hashOf(key, 0, key.length);
    const next = firstWithHash.get(hash) ?? -1;
    firstWithHash.set(hash, position);
    return next;
  });
  return (start, end) => {
    let position = firstWithHash.get(hashOf(bytes, start, end)) ?? -1;
    for (; position >= 0; position = nextWithHash[position]) {
      const key = keys[position];
      let same = 0;
      while (same < key.length && key[same] === bytes[start + same]) same++;
      if (same === key.length) break;
    }
    return position;
  };
}

/** A column for each of `fields`. It is null where the cell lacks that key, or is not an object. */
export function jsonMembers(column: JsonColumn, fields: readonly Field[]): JsonColumn[] {
  const { bytes, length } = column;
  const members = fields.map(({ type }) => ({
    ...column,
    type,
    starts: new Int32Array(length),
    ends: new Int32Array(length),
    valid: new Uint8Array(length),
  }));
  const findField = fieldFinder(fields, bytes);
  for (let row = 0; row < length; row++) {
    if (!isJsonObject(column, row)) continue;
    // An explode repeats one cell in many rows, and it is scanned only for the first of them.
    if (row > 0 && column.starts[row] === column.starts[row - 1] && isJsonObject(column, row - 1)) {
      for (const { starts, ends, valid } of members) {
        starts[row] = starts[row - 1];
        ends[row] = ends[row - 1];
        valid[row] = valid[row - 1];
      }
      continue;
    }
    const limit = column.ends[row] - 1;
    for (let at = column.starts[row] + 1; at < limit; ) {
      const colon = endOfString(bytes, at, limit);
      const end = endOfValue(bytes, colon + 1, limit);
      const position = findField(at, colon);
      if (position >= 0) {
        const member = members[position];
        member.starts[row] = colon + 1;
        member.ends[row] = end;
        member.valid[row] = bytes[colon + 1] === LETTER_N ? 0 : 1;
      }
      at = end + 1;
    }
  }
  return members;
}

/** The number of items in an array's cell, or of members in an object's. */
export function jsonSize({ bytes, starts, ends }: JsonColumn, row: number): number {
  const limit = ends[row] - 1;
  let size = 0;
  for (let at = starts[row] + 1; at < limit; at = endOfValue(bytes, at, limit) + 1) size++;
  return size;
}

/** The cells as lists of `itemType`. A cell that is not an array is null. */
export function jsonItems(column: JsonColumn, itemType: DataType): ListColumn {
  const { bytes, length } = column;
  const offsets = new Int32Array(length + 1);
  const valid = new Uint8Array(length);
  let starts = new Int32Array(length);
  let ends = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) {
    if (isJsonArray(column, row)) {
      valid[row] = 1;
      const limit = column.ends[row] - 1;
      for (let at = column.starts[row] + 1; at < limit; at = ends[count++] + 1) {
        if (count === starts.length)
          [starts, ends] = [withCapacity(starts, count + 1), withCapacity(ends, count + 1)];
        starts[count] = at;
        ends[count] = endOfValue(bytes, at, limit);
      }
    }
    offsets[row + 1] = count;
  }
  const itemsValid = new Uint8Array(count);
  for (let item = 0; item < count; item++) itemsValid[item] = bytes[starts[item]] === LETTER_N ? 0 : 1;
  const items: JsonColumn = {
    ...column,
    type: itemType,
    length: count,
    valid: itemsValid,
    starts: starts.subarray(0, count),
    ends: ends.subarray(0, count),
  };
  return {
    layout: 'list',
    type: { kind: 'list', item: itemType },
    length,
    valid,
    ...rangesOf(offsets),
    items,
  };
}
