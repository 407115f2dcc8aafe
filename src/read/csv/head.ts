import { isUtf8 } from 'node:buffer';
import { DataError } from '../../errors/errors.js';
import { MAX_RECORD_BYTES } from '../../errors/limits.js';
import type { ReadContext } from '../context.js';
import { hasHeader } from '../layout/input.js';
import type { Row } from '../layout/row.js';
import { chunksOf, type InputFile, readSoon, type Source, withSource } from '../source/source.js';
import { type Text, utf8Fault } from '../text/encoding.js';
import { CR, countLineEnds, LF, wholeLinesLength } from '../text/lines.js';
import { DialectMismatch, type Position } from './dialect.js';

/** Fewer comments than this fit in the sample, where they are judged together with the rows below them. */
const MIN_COMMENT_RUN = 10;
/** A mark, and then something that data which starts with that mark would not have, such as `#f00,red`. */
const COMMENT_LINE =
  /(?:##|\/\/|(?:[#%;!*]+|--)(?:[ \t]|[\w-]+[:=]|[^,;\t|\r\n]*(?=[\r\n]))|![A-Z]\w+_)[^\r\n]*[\r\n]+/y;

/** Whole lines from the top of a file. */
export interface Head extends Position {
  readonly text: string;
  readonly ended: boolean;
  /** It stops because it reached the size asked for, and not because a pipe was slow. */
  readonly isFull: boolean;
}

export async function readHead(
  text: Text,
  skippedLines: number,
  size: number,
  options: ReadContext,
): Promise<Head> {
  const isEnough = (bytes: Buffer): boolean =>
    options.singlePass && countLineEnds(bytes.toString('latin1')) >= (hasHeader(options) ? 2 : 1);
  return withSource(text.part, async (source) => {
    const { offset, line } = await skipLines(source, text.start, skippedLines);
    const { bytes, ended } = await readSoon(source, offset, Math.min(size, MAX_RECORD_BYTES + 1), isEnough);
    const lines = ended ? bytes : bytes.subarray(0, wholeLinesLength(bytes));
    refuseOtherContent(lines, text.part);
    const fault = utf8Fault(lines, text.part, line);
    if (fault) throw new DialectMismatch(fault.message, 'encoding');
    return { text: lines.toString(), offset, line, ended, isFull: bytes.length >= size };
  });
}

/** The head without the lines before `line`. */
export function fromLine(head: Head, line: number): Head {
  const lineEnd = /\r\n?|\n|$/g;
  for (let passed = head.line; passed < line; passed++) lineEnd.test(head.text);
  const offset = head.offset + Buffer.byteLength(head.text.slice(0, lineEnd.lastIndex));
  return { ...head, text: head.text.slice(lineEnd.lastIndex), offset, line };
}

/** The count of lines, leaving out the comments at the top. */
export function countContentLines({ text }: Head, { comment }: ReadContext): number {
  if (!comment) return countLineEnds(text.slice(commentRun(text).at(-1) ?? 0));
  return text.split(/\r\n?|\n/).filter((line) => !line.startsWith(comment)).length - 1;
}

/** Leaves out a long run of comments, and gives the first of them. The last one stays, as it may be the header. */
export function withoutComments(head: Head, options: ReadContext): { rest: Head; comment?: Row } {
  const ends = options.skipRows === undefined && !options.comment ? commentRun(head.text) : [];
  const below = head.text.slice(ends.at(-1));
  // A list of hashtags is no run of comments.
  const isAboveTable = /[,;\t| ]/.test(below) || (below !== '' && /^\S+ /.test(head.text));
  if (ends.length < MIN_COMMENT_RUN || !isAboveTable) return { rest: head };
  const skipped = countLineEnds(head.text.slice(0, ends.at(-2)));
  const comment = { cells: [head.text.slice(0, ends[0]).trim()], line: head.line };
  return { rest: fromLine(head, head.line + skipped), comment };
}

/** Where each of the comments at the start of the text ends. */
function commentRun(text: string): number[] {
  const ends: number[] = [];
  COMMENT_LINE.lastIndex = 0;
  while (COMMENT_LINE.test(text)) ends.push(COMMENT_LINE.lastIndex);
  return ends;
}

async function skipLines(source: Source, from: number, count: number): Promise<Position> {
  let offset = from;
  let left = count;
  let previous = 0;
  for await (const chunk of count > 0 ? chunksOf(source, from) : []) {
    for (const byte of chunk) {
      const endsCrlf = byte === LF && previous === CR;
      if (left === 0 && !endsCrlf) return { offset, line: count + 1 };
      if ((byte === LF || byte === CR) && !endsCrlf) left--;
      previous = byte;
      offset++;
    }
  }
  return { offset, line: count - left + 1 };
}

function refuseOtherContent(bytes: Buffer, file: InputFile): void {
  const head = bytes.subarray(0, 1024);
  if (/^\s*<(?:!doctype html|html|\?xml)/i.test(head.toString('latin1'))) {
    throw new DataError(`${file.name} is HTML or XML, not a table that todict reads`);
  }
  if (head.includes(0) && !isUtf8(bytes)) {
    throw new DataError(`${file.name} is binary data of an unknown kind; if it is text, name its --encoding`);
  }
}
