import { CsvError, type Options, Parser } from 'csv-parse';
import { DataError } from '../../errors/errors.js';
import { MAX_RECORD_BYTES, recordTooLong } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { countLineEnds, placeOf, wholeLinesLength } from '../text/lines.js';
import { type Block, type Dialect, type Position, unclosedQuote } from './dialect.js';
import type { Grid } from './grid.js';
import { checkEncoding, checkEscape } from './mismatch.js';
import { sampleRows } from './sample.js';
import type { SplitRow } from './split-rows.js';

/** csv-parse makes a string of each cell, and small blocks let the garbage collector free those cheaply. */
const MAX_BLOCK_BYTES = 32 * 1024;

interface RawRecord {
  readonly record: string[];
  readonly raw: string;
}

interface ParsedRow extends SplitRow {
  /** Where the row starts in the source, with any comments above it. */
  readonly start: Position;
}

/**
 * Fills the grid from the start of its window on, which is on `firstLine`. If it `handsBack`, it stops as soon as
 * some rows have been used, and returns the line that the window then starts on.
 */
export async function* byCsvParse(
  dialect: Dialect,
  grid: Grid,
  firstLine: number,
  warn: Warn,
  blockBytes: number,
  handsBack: boolean,
): AsyncGenerator<Block, number | undefined> {
  const { window } = grid;
  const origin = window.position;
  let records: (RawRecord & { end: number })[] = [];
  const parser = new Parser(optionsFor(dialect));
  // Records are taken as they are pushed: `on_record` would build a report for each, and events would come late.
  parser.push = (record: RawRecord | null): boolean =>
    record === null || records.push({ ...record, end: origin + parser.info.bytes }) > 0;
  // Errors arrive through the callbacks of write and end.
  parser.on('error', () => {});
  const fed = { end: origin, line: firstLine };
  let next: Position = { offset: origin, line: firstLine };
  let rows: ParsedRow[] = [];

  while (true) {
    const rest = window.bytes().subarray(fed.end - window.position);
    const length =
      wholeLinesLength(rest.subarray(0, MAX_BLOCK_BYTES)) ||
      (window.ended ? rest.length : wholeLinesLength(rest));
    const isLast = window.ended && length === rest.length;
    const lines = Buffer.from(rest.subarray(0, length));
    checkEncoding(lines, dialect, fed.line);
    fed.line += countLineEnds(lines.toString('latin1'));
    fed.end += length;
    const error = await new Promise<unknown>((settle) =>
      isLast ? parser.end(lines, settle as () => void) : parser.write(lines, settle),
    );

    for (const record of records) {
      rows.push({ ...splitRow(record, dialect, next.line, warn), start: next });
      next = { offset: record.end, line: next.line + countLineEnds(record.raw) };
    }
    const block = { isLast: isLast && !error, usedRows: 0, text: lines };
    if (records.length > 0 || (block.isLast && rows.length > 0)) {
      grid.load(rows);
      block.usedRows = rows.length;
      yield block;
      rows = rows.slice(block.usedRows);
    }
    records = [];
    if (error) throw explain(error, dialect, next.line);
    if (isLast) return undefined;
    // The kernel must find the text of the next row, even though csv-parse has had some of it.
    const resume = rows[0]?.start ?? next;
    window.start += (handsBack ? resume.offset : fed.end) - window.position;
    if (handsBack && block.usedRows > 0) return resume.line;
    if (length > 0) continue;
    if (window.isOverfull) throw recordTooLong(placeOf(dialect.text.part, next.line));
    await window.refill(blockBytes);
  }
}

function optionsFor(dialect: Dialect): Options {
  return {
    delimiter: dialect.delimiter,
    quote: dialect.quote || false,
    escape: dialect.escape || null,
    comment: dialect.comment || undefined,
    comment_no_infix: true,
    ltrim: dialect.trim !== 'none',
    rtrim: dialect.trim === 'both',
    // Left alone, csv-parse settles on the first line end that it sees.
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_RECORD_BYTES,
    raw: true,
  };
}

/** `line` is that of `raw`, which begins with any comments above the record. */
function splitRow({ record, raw }: RawRecord, dialect: Dialect, line: number, warn: Warn): SplitRow {
  const { quote: mark } = dialect;
  const linesInside = (): number => countLineEnds(record.join(' '));
  const ownLine =
    dialect.comment === '' || !raw.startsWith(dialect.comment)
      ? line
      : line + countLineEnds(raw.replace(/[\r\n]$/, '')) - linesInside();
  // csv-parse tells whether a cell was quoted only at ten times the cost, so the rows where it matters are split again.
  const quotingMatters =
    mark !== '' &&
    raw.includes(mark) &&
    record.some((cell) => cell.startsWith(mark) || (cell.trim() === '' && raw.includes(mark + cell + mark)));
  const [resplit] = quotingMatters ? sampleRows(raw, dialect, line, 1) : [];
  if (resplit?.irregular) {
    checkEscape(Buffer.from(raw), dialect, ownLine);
    const found = `${placeOf(dialect.text.part, ownLine)}: text follows a closing quote in ${quote(raw.trim())}`;
    if (linesInside() > 0)
      throw new DataError(
        `${found}, so a quote may not be closed; if quotes are plain text, use --quote none`,
      );
    const isPadding = !sampleRows(raw, { ...dialect, trim: 'both' }, line, 1)[0].irregular;
    const remedy = isPadding ? '--trim removes the spaces' : 'the quotes are kept as text';
    warn('irregular quote', `${found}; ${dialect.advice ?? remedy}`);
  }
  const isBlankRow = !resplit && record.every((cell) => cell.trim() === '');
  return {
    line: ownLine,
    cells: record.map((cell, at) => (isBlankRow || (cell === '' && !resplit?.quoted[at]) ? null : cell)),
  };
}

function explain(error: unknown, dialect: Dialect, line: number): unknown {
  if (!(error instanceof CsvError)) return error;
  const place = placeOf(dialect.text.part, line);
  if (error.code === 'CSV_MAX_RECORD_SIZE') return recordTooLong(place, '; a quote may not be closed');
  checkEscape(Buffer.from(String(error.raw ?? '')), dialect, line);
  if (error.code === 'CSV_QUOTE_NOT_CLOSED') return unclosedQuote(place);
  return new DataError(`${place}: text follows a closing quote; if quotes are plain text, use --quote none`);
}
