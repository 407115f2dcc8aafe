import { isUtf8 } from 'node:buffer';
import { DataError } from '../../errors/errors.js';
import { MAX_RECORD_BYTES } from '../../errors/limits.js';
import type { ReadContext } from '../context.js';
import { chunksOf, type InputFile, readSoon, type Source, withSource } from '../source/source.js';
import { type Text, utf8Fault } from '../text/encoding.js';
import { CR, countLineEnds, LF, wholeLinesLength } from '../text/lines.js';
import { DialectMismatch } from './dialect.js';
import { hasHeader } from './syntax.js';

/** ExactInt lines from the top of a file. */
export interface Top {
  readonly text: string;
  readonly start: number;
  readonly line: number;
  readonly ended: boolean;
  /** It stops because it reached the size asked for, and not because a pipe was slow. */
  readonly isFull: boolean;
}

export function after(sample: Top, offset: number): Top {
  const passed = sample.text.slice(0, offset);
  return {
    ...sample,
    text: sample.text.slice(offset),
    start: sample.start + Buffer.byteLength(passed),
    line: sample.line + countLineEnds(passed),
  };
}

export async function readTop(text: Text, size: number, options: ReadContext): Promise<Top> {
  const isEnough = (bytes: Buffer): boolean =>
    options.singlePass && countLineEnds(bytes.toString('latin1')) >= (hasHeader(options) ? 2 : 1);
  return withSource(text.part, async (source) => {
    const { start, line } = await skipLines(source, text.start, options.skipRows ?? 0);
    const { bytes, ended } = await readSoon(source, start, Math.min(size, MAX_RECORD_BYTES + 1), isEnough);
    const lines = ended ? bytes : bytes.subarray(0, wholeLinesLength(bytes));
    refuseOtherContent(lines, text.part);
    const fault = utf8Fault(lines, text.part, line);
    if (fault) throw new DialectMismatch(fault.message, 'encoding');
    return { text: lines.toString(), start, line, ended, isFull: bytes.length >= size };
  });
}

async function skipLines(
  source: Source,
  from: number,
  count: number,
): Promise<{ start: number; line: number }> {
  let start = from;
  let left = count;
  let previous = 0;
  for await (const chunk of count > 0 ? chunksOf(source, from) : []) {
    for (const byte of chunk) {
      const endsPair = byte === LF && previous === CR;
      if (left === 0 && !endsPair) return { start, line: count + 1 };
      if ((byte === LF || byte === CR) && !endsPair) left--;
      previous = byte;
      start++;
    }
  }
  return { start, line: count - left + 1 };
}

function refuseOtherContent(bytes: Buffer, part: InputFile): void {
  const head = bytes.subarray(0, 1024);
  if (/^\s*<(?:!doctype html|html|\?xml)/i.test(head.toString('latin1'))) {
    throw new DataError(`${part.name} is HTML or XML, not a table that todict reads`);
  }
  if (head.includes(0) && !isUtf8(bytes)) {
    throw new DataError(`${part.name} is binary data of an unknown kind; if it is text, name its --encoding`);
  }
}
