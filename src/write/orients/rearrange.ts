import { withCapacity } from '../../frame/grow.js';
import type { Sink } from '../../io/buffered-writer.js';
import type { Mapping } from './document.js';
import type { KeyIndex } from './key-index.js';

const CHUNK_BYTES = 256 * 1024;
const LETTER_N = 0x6e;

/**
 * Writes the inside of a mapping whose rows are repeated, grouped, left out or nested. `memberAt` gives a row
 * as a comma, its last key and its value, in the mapping's punctuation.
 */
export async function rearrange(
  keyIndex: KeyIndex,
  memberAt: (row: number) => Uint8Array,
  mapping: Mapping,
  omitsNulls: boolean,
  sink: Sink,
): Promise<void> {
  const { tables } = keyIndex;
  const last = tables.length - 1;
  const isGroup = keyIndex.policy === 'group';
  const text = new Text();
  let open: number[] | undefined;

  for (const leaf of keyIndex.order()) {
    const valueStart = 1 + mapping.beforeKey.length + tables[last].key(leaf).length + mapping.afterKey.length;
    const valueAt = (row: number): Uint8Array => {
      const member = memberAt(row);
      return member.subarray(valueStart, member.length - mapping.afterValue.length);
    };
    const firstRow = keyIndex.firstRow(leaf);
    const value = valueAt(firstRow);
    if (omitsNulls && !isGroup && value[0] === LETTER_N) continue;

    const path = keyIndex.path(leaf);
    const shared = open ? path.findIndex((id, level) => id !== open?.[level]) : 0;
    if (open) text.ascii(`${(mapping.close + mapping.afterValue).repeat(last - shared)},`);
    for (let level = shared; level <= last; level++) {
      text.ascii(mapping.beforeKey).bytes(tables[level].key(path[level])).ascii(mapping.afterKey);
      if (level < last) text.ascii(mapping.open);
    }
    open = path;

    text.ascii(isGroup ? '[' : '').bytes(value);
    for (let row = keyIndex.nextRow(firstRow); row !== 0; row = keyIndex.nextRow(row)) {
      text.ascii(',').bytes(valueAt(row));
      if (text.length > CHUNK_BYTES) await sink.write(text.take());
    }
    text.ascii(isGroup ? ']' : '').ascii(mapping.afterValue);
    if (text.length > CHUNK_BYTES) await sink.write(text.take());
  }
  if (open) text.ascii((mapping.close + mapping.afterValue).repeat(last));
  await sink.write(text.take());
}

/** Gathers many small pieces into one write. */
class Text {
  length = 0;
  private buffer = new Uint8Array(1024);

  ascii(marks: string): this {
    this.buffer = withCapacity(this.buffer, this.length + marks.length);
    for (let at = 0; at < marks.length; at++) this.buffer[this.length++] = marks.charCodeAt(at);
    return this;
  }

  bytes(piece: Uint8Array): this {
    this.buffer = withCapacity(this.buffer, this.length + piece.length);
    this.buffer.set(piece, this.length);
    this.length += piece.length;
    return this;
  }

  take(): Uint8Array {
    const taken = this.buffer.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
