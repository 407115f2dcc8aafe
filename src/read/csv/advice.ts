// Some dialects cannot be told from plain text for certain. They are read only with a flag, which is advised here.
import type { Warn } from '../../errors/warnings.js';
import type { InputOptions } from '../input-options.js';
import { usualWidth } from '../layout/columns.js';
import { hasHeader } from '../layout/input.js';
import { hasValue, isBlank, isFigure, isNumberLike, kindOf, type Row } from '../layout/row.js';
import { type Dialect, SPACES, type Syntax } from './dialect.js';
import type { Grid } from './grid.js';
import type { Head } from './head.js';
import { SAMPLE_ROWS, type SampleRow, sampleRows } from './sample.js';
import { detectSyntax, tableRows } from './syntax.js';

const BACKSLASH = 0x5c;
const UNWRAP = 'each line is wrapped in one pair of quotes; --unwrap reads the cells inside';
const SINGLE_QUOTES = `text is in single quotes, which are kept; --quote "'" reads them as quotes`;

/** What suggests another syntax for the sample, and the flag that chooses it. */
export function adviceForSample(
  { text, line }: Head,
  syntax: Syntax,
  rows: readonly SampleRow[],
  grid: Grid,
  options: InputOptions,
): string | undefined {
  const table = tableRows(rows, options);
  if (table.length === 0) return undefined;
  if (!options.unwrap && isWrapped(table, options)) return UNWRAP;
  if (options.quote === undefined && syntax.quote === '"' && hasSingleQuotes(text, line, syntax, table))
    return SINGLE_QUOTES;
  const isOneColumn = table[0].cells.length === 1 && options.names?.length !== 1;
  if (options.delimiter !== undefined || !isOneColumn) return undefined;
  return adviceForAligned(
    grid.sample(text, { ...syntax, delimiter: SPACES, quote: '"', escape: '"' }, line, SAMPLE_ROWS),
    table.filter(holdsCells),
    options,
  );
}

/** The same for one row of the wrong width. Excel, for one, wraps only the lines that hold a quote. */
export function adviceForRow(source: string, dialect: Dialect): string | undefined {
  if (dialect.top.names.length === 1 && dialect.delimiter === ',' && !/[;"]/.test(source))
    return "if the file has only one column, --delimiter ';' keeps each line whole";
  if (dialect.quote !== '"' || !/^"|'/.test(source)) return undefined;
  const hasWidth = (text: string, syntax: Syntax): boolean =>
    sampleRows(text, syntax, 1, 1)[0]?.cells.length === dialect.top.names.length;
  const [row] = sampleRows(source, dialect, 1, 1);
  if (row && isOneQuotedCell(row) && hasWidth(row.cells[0], dialect)) return UNWRAP.replace('each', 'the');
  return hasWidth(source, { ...dialect, quote: "'", escape: "'" }) && !source.includes('"')
    ? SINGLE_QUOTES
    : undefined;
}

function isOneQuotedCell(row: SampleRow): boolean {
  return row.cells.length === 1 && row.quoted[0] && !row.irregular;
}

function isWrapped(table: readonly SampleRow[], options: InputOptions): boolean {
  if (table.length < 2 || !table.every(isOneQuotedCell)) return false;
  const inner = table.map((row) => row.cells[0]).join('\n');
  const { syntax, rows } = detectSyntax(inner, 1, options);
  const width = usualWidth(rows);
  // A column of `Li, Ana` under `Last, First` is one column.
  const isProse = syntax.trim === 'left' && !rows.some((row) => row.cells.some(isFigure));
  return width > 1 && !isProse && rows.every((row) => row.cells.length === width);
}

/** Single quotes wrap every value of some column, or else explain why the rows differ in width. */
function hasSingleQuotes(text: string, line: number, syntax: Syntax, table: readonly SampleRow[]): boolean {
  const [first, ...others] = table;
  if (!text.includes("'") || others.some((row) => row.quoted.includes(true))) return false;
  const escapeMark = text.includes("\\'") ? '\\' : "'";
  const rows = sampleRows(text, { ...syntax, quote: "'", escape: escapeMark }, line);
  const body = rows.filter((row) => row.line > first.line && !isBlank(row));
  const isEven = (some: readonly Row[]): boolean =>
    some.every((row) => row.cells.length === first.cells.length);
  if (
    !body.some((row) => row.quoted.includes(true)) ||
    body.some((row) => row.irregular || row.unclosed) ||
    !isEven(body)
  )
    return false;
  const isQuoted = (column: number): boolean =>
    body.some((row) => row.quoted[column]) &&
    body.every((row) => row.quoted[column] || !hasValue(row.cells[column]));
  return !isEven(others) || first.cells.some((_, column) => isQuoted(column));
}

function holdsCells(row: Row): boolean {
  return !['rule', 'status', 'comment'].includes(kindOf(row));
}

/** `split` is the sample split at spaces, and `lines` is its table read as one column. */
function adviceForAligned(
  split: readonly Row[],
  lines: readonly SampleRow[],
  options: InputOptions,
): string | undefined {
  const table = tableRows(split, options).filter(holdsCells);
  const body = table.slice(hasHeader(options) ? 1 : 0);
  const width = usualWidth(body);
  if (width === 1) return undefined;
  const gapped = lines.filter((row) => / {2}\S/.test(row.cells[0]) && !row.quoted[0]).length;
  const hasGaps = gapped * 2 >= lines.length && gapped > 0;
  // The header may lack a cell for the row names.
  const isEven =
    body.every((row) => row.cells.length === width) && [width, width - 1].includes(table[0].cells.length);
  if (!isEven) {
    return gapped > 2 && lines.every((row) => /\S {2,}\S/.test(row.cells[0]))
      ? 'the columns look aligned with spaces, but their cells cannot be told apart, so each line is one cell'
      : undefined;
  }
  const numbers = body[0].cells.filter((_, column) =>
    body.every((row) => isNumberLike(row.cells[column])),
  ).length;
  const hasQuotedNames = table[0].cells.length > 1 && table[0].quoted?.every(Boolean);
  const isNumeric = numbers >= Math.max(2, width - 1) && table[0].cells.length > 1;
  return hasGaps || hasQuotedNames || isNumeric
    ? `the columns look aligned with spaces; --delimiter '${SPACES}' splits them`
    : undefined;
}

/** Warns when a bare `\N` and an escape such as `\n` have both been seen, at whatever offsets. */
export class DumpWatcher {
  private hasNull = false;
  private hasEscape = false;
  private isSettled: boolean;

  constructor(
    private readonly dialect: Dialect,
    private readonly warn: Warn,
  ) {
    this.isSettled = dialect.unescape === true || dialect.drawing !== undefined;
  }

  add(bytes: Buffer): void {
    if (this.isSettled || !bytes.includes(BACKSLASH)) return;
    const { delimiter, text } = this.dialect;
    const edges = ['\n', '\r', delimiter[0], delimiter[delimiter.length - 1]].map((mark) =>
      mark.charCodeAt(0),
    );
    const isEdge = (byte: number | undefined): boolean => byte === undefined || edges.includes(byte);
    for (let at = bytes.indexOf('\\N'); at >= 0 && !this.hasNull; at = bytes.indexOf('\\N', at + 2))
      this.hasNull = isEdge(bytes[at - 1]) && isEdge(bytes[at + 2]);
    this.hasEscape ||= ['\\n', '\\t', '\\\\', '\\\n', '\\\t'].some((escaped) => bytes.includes(escaped));
    if (!this.hasNull || !this.hasEscape) return;
    this.isSettled = true;
    // A dump doubles every backslash, so one before another letter, as in `C:\Users`, shows that this is not one.
    if (/\\[ac-eg-mo-qsuw-zA-MO-Y]/.test(bytes.toString('latin1').replaceAll('\\\\', ''))) return;
    this.warn(
      'dump',
      `${text.part.name} has \\N and backslash escapes, as a database dump does, and they are kept as text; --unescape decodes them`,
    );
  }
}
