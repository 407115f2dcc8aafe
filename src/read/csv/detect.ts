import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, MAX_RECORD_BYTES, recordTooLong, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { uniqueNames } from '../../frame/names.js';
import type { ReadContext } from '../context.js';
import type { InputFile } from '../source/source.js';
import { openText, type Text } from '../text/encoding.js';
import { countLineEnds, placeOf } from '../text/lines.js';
import { type Dialect, DialectMismatch, unclosedQuote } from './dialect.js';
import { findTableStart, isBlank, looksLikeData } from './header.js';
import { nameColumns } from './names.js';
import type { SampleRow } from './sample.js';
import { detectSyntax, hasHeader } from './syntax.js';
import { after, readTop } from './top.js';

const SAMPLE_BYTES = 64 * 1024;
const LONG_SAMPLE_BYTES = 1024 * 1024;
const WANTED_LINES = 12;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i;

/** What rows past the sample have shown. */
export interface DialectOverrides {
  /** Why the file is not UTF-8. */
  readonly encoding?: DataError;
  readonly escape?: string;
}

/** Looks at the top of a file and settles everything about how it is written. */
export async function detectDialect(
  part: InputFile,
  options: ReadContext,
  overrides: DialectOverrides = {},
): Promise<Dialect> {
  try {
    return await detect(await decodedText(part, options, overrides), withTabs(part, options), overrides);
  } catch (error) {
    if (!(error instanceof DialectMismatch) || overrides.encoding) throw error;
    return detectDialect(part, options, { ...overrides, encoding: new DataError(error.message) });
  }
}

/** `--from tsv` settles the delimiter, where the extension only suggests it. */
function withTabs(part: InputFile, options: ReadContext): ReadContext {
  return options.from === 'tsv'
    ? { ...options, delimiter: options.delimiter ?? '\t' }
    : { ...options, from: part.variant };
}

async function decodedText(
  part: InputFile,
  options: ReadContext,
  { encoding: fault }: DialectOverrides,
): Promise<Text> {
  const text = await openText(part, options.encoding);
  if (fault === undefined) return text;
  if (options.encoding !== undefined || text.start > 0) throw fault;
  const { western } = await import('../text/transcode.js');
  return { part: western(part, 0, fault), start: 0 };
}

async function detect(text: Text, given: ReadContext, overrides: DialectOverrides): Promise<Dialect> {
  const warnings: [string, string][] = [];
  const warn: Warn = (cause, message) => void warnings.push([cause, message]);
  if (overrides.encoding)
    warn('encoding', `${text.part.name} is not UTF-8, and is read as Windows-1252; --encoding names another`);

  for (let size = SAMPLE_BYTES; ; size *= 4) {
    let sample = await readTop(text, size, given);
    const declared = SEPARATOR_LINE.exec(sample.text);
    if (declared && !given.skipRows) sample = after(sample, declared[0].length);
    const options = {
      ...given,
      delimiter: given.delimiter ?? declared?.[1],
      escape: given.escape ?? overrides.escape,
    };
    const lines = countLineEnds(sample.text);
    const isShort = lines < (size < LONG_SAMPLE_BYTES ? WANTED_LINES : 2);
    const canGrow = !sample.ended && size <= MAX_RECORD_BYTES;
    if (isShort && canGrow && sample.isFull) continue;
    if (lines === 0 && !sample.ended) throw recordTooLong(placeOf(text.part, sample.line));

    const { syntax, rows } = detectSyntax(sample.text, options);
    const start = options.skipRows === undefined ? findTableStart(rows, hasHeader(options)) : 0;
    const table = rows.slice(start).filter((row) => !isBlank(row));
    const header = table.slice(0, hasHeader(options) ? (options.headerRows ?? 1) : 0);
    const isCut =
      table.length === 0 || table.slice(0, Math.max(header.length, 1)).some((row) => row.unclosed);
    if (isCut && canGrow && (sample.isFull || header.length > 0)) continue;

    const data = after(sample, header.at(-1)?.end ?? rows[start - 1]?.end ?? 0);
    const headerLine = after(sample, rows[rows.indexOf(table[0]) - 1]?.end ?? 0).line;
    const place = placeOf(text.part, headerLine);
    refuseUnusable(header, table, place, sample.ended, options);
    const title = rows.slice(0, start).find((row) => !isBlank(row));
    if (title) {
      const count = headerLine - 1;
      const skipped = `skipped ${count} line${count === 1 ? '' : 's'} above the table, from ${quote(title.cells[0])}`;
      warn(
        'title',
        `${text.part.name}: ${skipped}; --skip-rows ${count} confirms it, and --skip-rows 0 keeps everything`,
      );
    }
    if (header.length === 1 && looksLikeData(table, 0)) {
      warn(
        'header',
        `${place}: the header ${quote(header[0].cells.join(syntax.delimiter))} looks like data; if it is, use --no-header or --names`,
      );
    }
    const columns = nameColumns(header, table, options);
    if (columns.names.length > MAX_COLUMNS) throw tooManyColumns(place);
    const names = uniqueNames(columns.names, place, warn);
    const escapeIsGuess = options.escape === undefined && syntax.escape === syntax.quote;
    return {
      ...syntax,
      escapeIsGuess,
      text,
      dataStart: data.start,
      dataLine: data.line,
      ...columns,
      names,
      warnings,
    };
  }
}

function refuseUnusable(
  header: readonly SampleRow[],
  table: readonly SampleRow[],
  place: string,
  ended: boolean,
  options: ReadContext,
): void {
  if (header.some((row) => row.unclosed)) {
    throw ended ? unclosedQuote(place) : recordTooLong(place, '; a quote may not be closed');
  }
  if (table.length > 0 && header.length < (options.headerRows ?? 0)) {
    throw new DataError(
      `${place}: found only ${header.length} of the ${options.headerRows} rows that --header-rows asks for`,
    );
  }
  if (table.length === 0 && hasHeader(options)) {
    throw new DataError(
      `${place}: the input is empty${options.skipRows ? ' after --skip-rows' : ' but for blank lines'}`,
    );
  }
}
