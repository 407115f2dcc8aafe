// Reads the top of a table: its titles, its header and the shape of its columns. Where the evidence does not settle
// a question, the first row that could be the header is taken, and a warning gives the flags for the likelier reading.
import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import { uniqueNames } from '../../frame/names.js';
import { untilNextTable, withoutLaterTables } from './breaks.js';
import { type ColumnShape, columnShapes, headsFigures, usualWidth } from './columns.js';
import { withoutFooter } from './footer.js';
import { countHeaderRows, isRuleUnder, labelsGroups, looksLikeData } from './header.js';
import { counted, hasHeader, type LayoutInput, shellWord } from './input.js';
import { type ColumnNames, nameColumns } from './names.js';
import { filledCells, isBlank, isMeasure, kindOf, type Row, sameCells } from './row.js';
import { findTableStart, firstFullRow } from './titles.js';

/** What the first rows show of a table. The rest of its rows are judged against this. */
export interface TableTop extends ColumnNames {
  /** The line of the table's first row. */
  readonly line: number;
  /** How many of the first rows are titles, header or rule. The body starts after them. */
  readonly rowsAbove: number;
  readonly header: readonly Row[];
  /** Whether a row that equals the header is a repeat of it, and not data. */
  readonly headerIsDistinct: boolean;
  readonly columns: readonly ColumnShape[];
  /** A blank row follows every row, so none marks a break. */
  readonly isDoubleSpaced: boolean;
  /** If the header does not fit the rows, what explains that and which flags mend it. */
  readonly misreading?: string;
}

/** What is known of a table before its rows are looked at. */
export interface KnownLayout {
  /** The position of its first row. */
  readonly start?: number;
  /** It is drawn as a grid, whose rules are expected. */
  readonly isGrid?: boolean;
  /** The first title, if some have been skipped already. */
  readonly title?: Row;
  /** The cells are probably split wrongly, which has been warned of, so their count is no evidence. */
  readonly isMisread?: boolean;
}

/** `firstRows` are about a hundred, and start after those that `--skip-rows` leaves out. */
export function readTop(firstRows: readonly Row[], input: LayoutInput, known: KnownLayout = {}): TableTop {
  const { options } = input;
  const rows = withoutLaterTables(firstRows);
  const start = known.start ?? tableStart(rows, options);
  const table = rows.slice(start).filter((row) => !isBlank(row));
  const header = table.slice(0, hasHeader(options) ? (options.headerRows ?? 1) : 0);
  const line = table[0]?.line ?? firstRows[0]?.line ?? (options.skipRows ?? 0) + 1;
  refuseUnusable(rows, header, table, input, line);

  const rule = ruleUnder(header, table, input, known);
  const lastAbove = rule ?? header.at(-1);
  const rowsAbove = lastAbove ? rows.indexOf(lastAbove) + 1 : start;
  const below = untilNextTable(rows.slice(rowsAbove), header[0]?.cells.length ?? usualWidth(table));
  const data = below.filter((row) => !header.some((other) => sameCells(row, other)));
  const body = withoutFooter(data, options.skipFooter);
  const named = nameColumns(header, body, options, !known.isMisread);
  if (named.names.length > MAX_COLUMNS) throw tooManyColumns(input.place(line));
  const columns = columnShapes(body, named.names.length);

  const misreading =
    named.hasRowNames || known.isMisread ? undefined : findMisreading(rows, start, named, body, input);
  const isData = header.length === 1 && looksLikeData([...header, ...body]);
  const titles = [...(known.title ? [known.title] : []), ...rows.slice(0, start)];
  if (misreading) input.warn('header rows', `${input.place(line)}: ${misreading}`);
  else if (table.length > 0) warnOfTop(titles, [...header, ...body], line, isData, input);
  if (named.hasRowNames && options.headerRows === undefined) {
    input.warn(
      'row names',
      `${input.place(line)}: every row has one cell more than the header, so the first column is "Unnamed: 0"; --header-rows 1 confirms it`,
    );
  }
  return {
    ...named,
    names: uniqueNames(named.names, input.place(line), input.warn),
    line,
    rowsAbove,
    header,
    headerIsDistinct:
      header.length > 0 &&
      !isData &&
      (data.length > 0 || below.length < 2) &&
      (columns.length > 1 || columns[0].holds === 'figures' || rule !== undefined),
    columns,
    isDoubleSpaced: table.length > 2 && rows.slice(start).every((row, at) => isBlank(row) === (at % 2 === 1)),
    misreading,
  };
}

/** The position of the table's first row. */
function tableStart(rows: readonly Row[], options: LayoutInput['options']): number {
  if (options.skipRows !== undefined) return 0;
  const start = findTableStart(rows, hasHeader(options));
  // With `--header-rows`, a sparse row of merged cells above the names is one of those rows and not a title.
  const missing =
    (options.headerRows ?? 1) - countHeaderRows(rows.slice(start).filter((row) => !isBlank(row)));
  return start - Math.max(0, Math.min(missing, countGroupRows(rows.slice(0, start), rows[start])));
}

/** How many of the last titles label groups of the header's columns. */
function countGroupRows(titles: readonly Row[], header: Row | undefined): number {
  return header ? titles.length - 1 - titles.findLastIndex((row) => !labelsGroups(row, header)) : 0;
}

function refuseUnusable(
  rows: readonly Row[],
  header: readonly Row[],
  table: readonly Row[],
  { options, place }: LayoutInput,
  line: number,
): void {
  const tooWide = rows.find((row) => row.cells.length > MAX_COLUMNS && row.line <= line);
  if (tooWide) throw tooManyColumns(place(tooWide.line));
  if (table.length > 0 && header.length < (options.headerRows ?? 0) && hasHeader(options)) {
    throw new DataError(
      `${place(line)}: found only ${header.length} of the ${options.headerRows} rows that --header-rows asks for`,
    );
  }
  if (table.length === 0 && hasHeader(options)) {
    throw new DataError(
      `${place(line)}: the input is empty${options.skipRows ? ' after --skip-rows' : ' but for blank lines'}`,
    );
  }
}

function ruleUnder(
  header: readonly Row[],
  table: readonly Row[],
  { options, warn, place }: LayoutInput,
  { isGrid }: KnownLayout,
): Row | undefined {
  const rest = table.slice(header.length);
  if (header.length === 0 || rest.length === 0 || options.keepNoise) return undefined;
  if (isGrid) return kindOf(rest[0]) === 'rule' ? rest[0] : undefined;
  if (!isRuleUnder(header[0], rest)) return undefined;
  warn('rule', `${place(rest[0].line)}: left out a rule of dashes under the header; --keep-noise keeps it`);
  return rest[0];
}

/** Explains a header that is not as wide as most of the rows, such as the station record of a data logger. */
function findMisreading(
  rows: readonly Row[],
  start: number,
  { names, unnamedTail }: ColumnNames,
  body: readonly Row[],
  { options }: LayoutInput,
): string | undefined {
  const width = usualWidth(body);
  const usualRows = body.filter((row) => row.cells.length === width).length;
  const fits = width <= names.length && width >= names.length - unnamedTail;
  if (!hasHeader(options) || width === 1 || fits || usualRows < 2 || usualRows * 2 <= body.length)
    return undefined;

  const problem = `the header has ${counted(names.length, 'cell')}, but most rows have ${width}`;
  const table = rows.slice(Math.max(firstFullRow(rows), start)).filter((row) => !isBlank(row));
  const count = countHeaderRows(table);
  const skip = `--skip-rows ${table[0].line - 1}`;
  if (table[0].cells.length !== width) return undefined;
  const isBetterHeader = headsFigures(table, 0) || count > 1 || names.some(isMeasure);
  if (kindOf(table[0]) === 'words' && isBetterHeader) {
    const flags = count > 1 ? `${skip} --header-rows ${count}` : skip;
    return `${problem}; ${flags} starts the table at ${quote(filledCells(table[0]).join(', '))}`;
  }
  // Rows that leave out their empty last cells are common, and are filled with nulls.
  if (width < names.length || names.length === 1) return undefined;
  return `${problem}; ${skip} --no-header reads them without it`;
}

function warnOfTop(
  titles: readonly Row[],
  table: readonly Row[],
  line: number,
  headerIsData: boolean,
  input: LayoutInput,
): void {
  const { options, warn, place } = input;
  const isOpen = hasHeader(options) && options.headerRows === undefined;
  const groupRows = isOpen ? countGroupRows(titles, table[0]) : 0;
  const count = isOpen ? groupRows + countHeaderRows(table, options.null) : 1;
  warnOfTitles(titles.slice(0, titles.length - groupRows), line - groupRows, table, input);
  if (count > 1) {
    const taken = groupRows > 0 ? `only line ${line} is used` : 'all but the first are read as data';
    warn(
      'header rows',
      `${place(line - groupRows)}: the header seems to have ${count} rows, and ${taken}; --header-rows ${count} joins them`,
    );
  } else if (isOpen && headerIsData) {
    warn(
      'header',
      `${place(line)}: the header ${quote(table[0].cells.join(','))} looks like data; if it is, use --no-header or --names`,
    );
  }
}

function warnOfTitles(titles: readonly Row[], line: number, table: readonly Row[], input: LayoutInput): void {
  const filled = titles.filter((row) => !isBlank(row) && kindOf(row) !== 'rule');
  // Whoever asks for a table by its number expects the rest of the file to be left out.
  if (filled.length === 0 || input.options.table !== undefined) return;
  const skipped = `skipped ${counted(line - 1, 'line')} above the table, from ${quote(filledCells(filled[0])[0] ?? '')}`;
  const starts = (mark: string) => (row: Row) => row.cells[0].startsWith(mark);
  const mark = ['#', '##', '//', '%'].find((some) => filled.every(starts(some)) && !table.some(starts(some)));
  const alternative = mark ? `as does --comment ${shellWord(mark)}` : 'and --skip-rows 0 keeps everything';
  input.warn('title', `${input.name}: ${skipped}; --skip-rows ${line - 1} confirms it, ${alternative}`);
}
