// The functions of the CSV kernel, and which of its two tokenizers reads a syntax.
import { type ParseMode, SyntaxBits } from '../../wasm/csv-codes.js';
import { type Drawing, SPACES, type Syntax } from './dialect.js';

export interface CsvKernel {
  useGrid(
    text: number,
    cells: number,
    rows: number,
    innerLines: number,
    quote: number,
    escapeMark: number,
  ): void;
  useStride(cells: number, startsAreUsual: boolean): void;
  useSyntax(
    bits: number,
    delimiter: number,
    delimiterBytes: number,
    comment: number,
    commentBytes: number,
  ): void;
  tokenize(length: number, delimiter: number, hasReturns: boolean, enoughRows: number): number;
  tokenizeCellByCell(source: number, length: number, maxRows: number): number;
  lineOf(row: number): number;
  consumedBytes(): number;
  consumedLines(): number;
  unfinishedCells(): number;
  hasDeclined(): number;
  watchForNames(bytes: number, ends: number, count: number, column: number): void;
  watchForStart(bytes: number, length: number): void;
  nextUnusualRow(from: number, count: number, width: number): number;
  isBlankFrom(row: number, column: number): number;
  useNullWords(bytes: number, ends: number, count: number): void;
  profileColumn(
    column: number,
    count: number,
    profile: number,
    starts: number,
    ends: number,
    valid: number,
  ): void;
  useSpare(address: number): void;
  spareEnd(): number;
  takeColumn(
    column: number,
    count: number,
    mode: ParseMode,
    starts: number,
    ends: number,
    valid: number,
  ): number;
}

const TRIM_BITS: Record<Syntax['trim'], number> = {
  none: 0,
  left: SyntaxBits.TrimsStart,
  both: SyntaxBits.TrimsStart | SyntaxBits.TrimsEnd,
};

const DRAWING_BITS: Record<Drawing['style'], number> = {
  markdown: SyntaxBits.IsMarkdown,
  psql: SyntaxBits.HasPaddedBars,
  mysql: SyntaxBits.HasPaddedBars | SyntaxBits.HasNullKeyword,
  spark: SyntaxBits.HasNullKeyword,
};

/** Other quotes and escapes are rare, and are left to csv-parse. */
export function kernelReads({ delimiter, quote, escape: escapeMark }: Syntax): boolean {
  return (
    Buffer.byteLength(quote) <= 1 &&
    (escapeMark === quote || quote === '' || (escapeMark === '\\' && delimiter !== '\\'))
  );
}

export function onlyKernelReads({ delimiter, unescape: isDump, drawing }: Syntax): boolean {
  return delimiter === SPACES || isDump === true || drawing !== undefined;
}

/** Whether exactly one byte lies between two cells of the text, so that they can be found 64 bytes at a time. */
export function isPlain(syntax: Syntax, text: Buffer): boolean {
  const mayHaveComments = syntax.comment !== '' && text.includes(syntax.comment);
  return Buffer.byteLength(syntax.delimiter) === 1 && syntaxBits(syntax) === 0 && !mayHaveComments;
}

export function syntaxBits(syntax: Syntax): number {
  const { delimiter, trim, drawing } = syntax;
  let bits = TRIM_BITS[trim];
  if (delimiter === SPACES) bits |= SyntaxBits.SplitsAtSpaces | SyntaxBits.TrimsStart;
  if (syntax.unescape) bits |= SyntaxBits.IsDump;
  if (drawing) bits |= SyntaxBits.IsGrid | DRAWING_BITS[drawing.style];
  if (drawing?.hasBorder) bits |= SyntaxBits.HasBorder;
  return onlyKernelReads(syntax) ? bits | SyntaxBits.KeepsIrregularQuotes : bits;
}
