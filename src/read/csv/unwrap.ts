import { MAX_RECORD_BYTES } from '../../errors/limits.js';
import { transformedFile } from '../source/stream.js';
import type { Text } from '../text/encoding.js';
import { CR, LF } from '../text/lines.js';

const QUOTE = 0x22;

/** The text with each line that is one quoted cell replaced by that cell's value. Other lines stay as they are. */
export function unwrapped(text: Text): Text {
  const part = transformedFile(text.part, text.start, async function* (chunks): AsyncIterable<Uint8Array> {
    let pending: Buffer[] = [];
    let pendingBytes = 0;
    let unfinishedBytes = 0;
    for await (const chunk of chunks) {
      pending.push(chunk);
      pendingBytes += chunk.length;
      // A long record is tried again only when its text has doubled, which keeps the cost linear.
      if (unfinishedBytes > chunk.length && pendingBytes < 2 * unfinishedBytes) continue;
      // The tokenizer reports a record that is too long, so it is passed on as it is.
      const { lines, rest } = unwrapLines(Buffer.concat(pending), pendingBytes > MAX_RECORD_BYTES);
      pending = [rest];
      pendingBytes = unfinishedBytes = rest.length;
      yield lines;
    }
    yield unwrapLines(Buffer.concat(pending), true).lines;
  });
  return { ...text, part, start: 0 };
}

/** Unwraps the complete lines. `rest` is what has to wait for more text. */
function unwrapLines(bytes: Buffer, isLast: boolean): { lines: Buffer; rest: Buffer } {
  const { length } = bytes;
  const lines = Buffer.allocUnsafe(length);
  const endsLine = (at: number): boolean => at >= length || bytes[at] === LF || bytes[at] === CR;
  let start = 0;
  let written = 0;
  while (start < length) {
    let at = start;
    let out = written;
    if (bytes[at] === QUOTE) {
      // A doubled quote gives one quote, and a single one ends the loop just after it.
      for (at++; at < length && (bytes[at] !== QUOTE || bytes[++at] === QUOTE); at++)
        lines[out++] = bytes[at];
      if (at >= length && !isLast) break;
      if (!endsLine(at) || bytes[at - 1] !== QUOTE) [at, out] = [start, written];
    }
    while (!endsLine(at)) lines[out++] = bytes[at++];
    if (at === length && !isLast) break;
    if (at < length) lines[out++] = bytes[at++];
    start = at;
    written = out;
  }
  return { lines: lines.subarray(0, written), rest: bytes.subarray(start) };
}
