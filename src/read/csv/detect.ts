// Settles how a file is written from its first lines: the encoding, then the syntax of its cells, then its layout.
import { DataError, UsageError } from '../../errors/errors.js';
import { MAX_RECORD_BYTES, recordTooLong } from '../../errors/limits.js';
import type { Warn } from '../../errors/warnings.js';
import type { ReadContext } from '../context.js';
import { hasHeader, shellWord, tableNumber } from '../layout/input.js';
import { isBlank, type Row } from '../layout/row.js';
import { noSuchTable } from '../layout/table.js';
import { type KnownLayout, readTop, type TableTop } from '../layout/top.js';
import type { InputFile } from '../source/source.js';
import { openText, type Text } from '../text/encoding.js';
import { placeOf } from '../text/lines.js';
import { adviceForSample } from './advice.js';
import {
  type Dialect,
  DialectMismatch,
  SPACES,
  type Syntax,
  unclosedQuote,
  type Warning,
} from './dialect.js';
import { findDrawing } from './drawing.js';
import type { Grid } from './grid.js';
import { countContentLines, fromLine, type Head, readHead, withoutComments } from './head.js';
import { kernelReads, onlyKernelReads } from './kernel.js';
import { findNextTable, layoutInput } from './rows.js';
import { SAMPLE_ROWS } from './sample.js';
import { detectSyntax } from './syntax.js';
import { unwrapped } from './unwrap.js';

const HEAD_BYTES = 64 * 1024;
const LONG_HEAD_BYTES = 1024 * 1024;
const WANTED_LINES = 12;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i;

/** What rows past the first ones have shown. */
export interface DialectOverrides {
  /** Why the file is not UTF-8. */
  readonly encoding?: DataError;
  readonly escape?: string;
}

/** The first rows of a file under the syntax that suits them. */
interface Reading {
  readonly syntax: Syntax;
  readonly rows: readonly (Row & { readonly nextLine: number; readonly unclosed?: boolean })[];
  readonly known?: KnownLayout;
  readonly advice?: string;
}

/** The overrides with what a mismatch has shown. It is thrown if that has been tried already. */
export function overridesAfter(error: unknown, overrides: DialectOverrides = {}): DialectOverrides {
  if (!(error instanceof DialectMismatch) || overrides[error.about] !== undefined) throw error;
  return error.about === 'escape'
    ? { ...overrides, escape: '\\' }
    : { ...overrides, encoding: new DataError(error.message) };
}

export async function detectDialect(
  file: InputFile,
  grid: Grid,
  given: ReadContext,
  overrides: DialectOverrides = {},
): Promise<Dialect> {
  // `--from tsv` settles the delimiter, whereas the extension only suggests it.
  const format = given.from === 'tsv' ? { delimiter: given.delimiter ?? '\t' } : { from: file.variant };
  const options = { ...given, ...format, escape: given.escape ?? overrides.escape };
  const text = await decodedText(file, options, overrides);
  try {
    let dialect = await detectTable(text, grid, options, options.skipRows ?? 0);
    for (let passed = 1; passed < (tableNumber(options) ?? 1); passed++) {
      const line = await findNextTable(dialect, grid, options);
      if (line === undefined) throw noSuchTable({ name: file.name, options }, passed);
      dialect = await detectTable(text, grid, { ...options, skipRows: undefined }, line - 1);
    }
    if (!overrides.encoding) return dialect;
    const message = `${file.name} is not UTF-8, and is read as Windows-1252; --encoding windows-1252 confirms it`;
    return { ...dialect, warnings: [['encoding', message], ...dialect.warnings] };
  } catch (error) {
    return detectDialect(file, grid, given, overridesAfter(error, overrides));
  }
}

async function decodedText(
  file: InputFile,
  options: ReadContext,
  overrides: DialectOverrides,
): Promise<Text> {
  let text = await openText(file, options.encoding);
  if (overrides.encoding) {
    if (options.encoding !== undefined || text.start > 0) throw overrides.encoding;
    const { asWestern } = await import('../text/transcode.js');
    text = { part: asWestern(file, overrides.encoding), start: 0, encoding: 'windows-1252' };
  }
  return options.unwrap ? unwrapped(text) : text;
}

/** Detects the table that starts after `skippedLines`. More text is read until it holds the header and some rows. */
async function detectTable(
  text: Text,
  grid: Grid,
  given: ReadContext,
  skippedLines: number,
): Promise<Dialect> {
  for (let size = HEAD_BYTES; ; size *= 4) {
    let head = await readHead(text, skippedLines, size, given);
    const declared = SEPARATOR_LINE.exec(head.text);
    if (declared && !given.skipRows) head = fromLine(head, head.line + 1);
    const options = { ...given, delimiter: given.delimiter ?? declared?.[1] };
    const lines = countContentLines(head, options);
    const canGrow = !head.ended && size <= MAX_RECORD_BYTES;
    if (lines < (size < LONG_HEAD_BYTES ? WANTED_LINES : 2) && canGrow && head.isFull) continue;
    if (head.text === '' && !head.ended) throw recordTooLong(placeOf(text.part, head.line));

    const { rest, comment } = withoutComments(head, options);
    const reading = readDrawing(rest, grid, options) ?? readDelimited(rest, grid, options);
    const closed = reading.rows.filter((row) => !row.unclosed);
    const headerRows = hasHeader(options) ? (options.headerRows ?? 1) : 0;
    const isCut = closed.filter((row) => !isBlank(row)).length < Math.max(headerRows, 1);
    if (isCut && canGrow && (head.isFull || headerRows > 0)) continue;
    const unclosed = isCut ? reading.rows.find((row) => row.unclosed) : undefined;
    if (unclosed && headerRows > 0) {
      const place = placeOf(text.part, unclosed.line);
      throw head.ended ? unclosedQuote(place) : recordTooLong(place, '; a quote may not be closed');
    }
    const known = { ...reading.known, title: comment };
    return dialectOf(text, rest, { ...reading, rows: isCut ? reading.rows : closed, known }, options);
  }
}

function readDrawing(head: Head, grid: Grid, options: ReadContext): Reading | undefined {
  const drawn = (options.delimiter ?? '|') === '|' && !options.keepNoise ? findDrawing(head.text) : undefined;
  if (drawn === undefined) return undefined;
  const { drawing, header } = drawn;
  const syntax: Syntax = {
    delimiter: '|',
    quote: '',
    escape: '',
    comment: options.comment ?? '',
    trim: 'both',
    drawing,
  };
  const rows = grid.sample(head.text, syntax, head.line, SAMPLE_ROWS);
  const start = rows.findIndex((row) => row.line >= head.line + header);
  return { syntax, rows, known: { start, isGrid: true } };
}

function readDelimited(head: Head, grid: Grid, options: ReadContext): Reading {
  const { syntax, rows } = detectSyntax(head.text, head.line, options);
  if (!onlyKernelReads(syntax)) {
    const advice = adviceForSample(head, syntax, rows, grid, options);
    return { syntax, rows, advice, known: { isMisread: advice !== undefined } };
  }
  if (!kernelReads(syntax)) {
    throw new UsageError(
      `--unescape and --delimiter '${SPACES}' need an ASCII --quote, and an --escape that is the quote or a backslash`,
    );
  }
  return { syntax, rows: grid.sample(head.text, syntax, head.line, SAMPLE_ROWS) };
}

function dialectOf(
  text: Text,
  head: Head,
  { syntax, rows, known, advice }: Reading,
  options: ReadContext,
): Dialect {
  const warnings: Warning[] = [];
  const warn: Warn = (cause, message) => void warnings.push([cause, message]);
  if (advice) warn('syntax', `${text.part.name}: ${advice}`);
  const top = readTop(rows, layoutInput(text.part, options, warn), known);
  const data = fromLine(head, rows[top.rowsAbove - 1]?.nextLine ?? head.line);
  return {
    ...syntax,
    escapeIsGuess: options.escape === undefined && syntax.escape === syntax.quote && !onlyKernelReads(syntax),
    text,
    dataStart: data.offset,
    dataLine: data.line,
    top,
    advice,
    flags: flagsFor(text, syntax, top, options),
    warnings,
  };
}

function flagsFor(text: Text, syntax: Syntax, top: TableTop, options: ReadContext): string[] {
  const { delimiter, quote, drawing } = syntax;
  const hex = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const flags = ['--encoding', text.encoding];
  flags.push('--delimiter', delimiter === '\t' ? 'tab' : delimiter.replace(/[^ -\uffff]/g, hex));
  if (!drawing) flags.push('--quote', quote || 'none');
  if (!drawing && quote) flags.push('--escape', syntax.escape);
  if (!drawing && syntax.trim !== 'none') flags.push('--trim');
  if ((tableNumber(options) ?? 1) === 1) flags.push('--skip-rows', String(top.line - 1));
  if (hasHeader(options)) flags.push('--header-rows', String(top.header.length));
  return flags.map(shellWord);
}
