import { CsvEncoder, isNeverQuoted } from '../encode/csv-encoder.js';
import { quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { columnOf } from '../frame/build.js';
import { hasNulls } from '../frame/column.js';
import { type Frame, rowPlace } from '../frame/frame.js';
import { STRING } from '../frame/types.js';
import type { Sink } from '../io/buffered-writer.js';
import { flatColumns, requireNoRows } from './flat-columns.js';
import type { WriterOptions } from './options.js';

const BYTE_ORDER_MARK = '\ufeff';
/** What readers look for in the header when they are not told the delimiter. */
const USUAL_DELIMITERS = [',', ';', '\t', '|', '::', '\x01'];
/** A file that starts like this would be taken for JSON, or would lose its first character. */
const MISLEADING_START = /^\s*[[{\ufeff]/;

/** RFC 4180 with line feeds, or the same with tabs for TSV. */
export async function writeCsv(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void> {
  const [format, delimiter] = options.to === 'tsv' ? ['TSV', '\t'] : ['CSV', ','];
  const columns = flatColumns(frame);
  if (columns.length === 0) return requireNoRows(frame, format);
  const isOnlyColumn = columns.length === 1;
  const encoder = new CsvEncoder(
    { delimiter, escapesFormulas: options.formulas !== 'keep', isOnlyColumn },
    warn,
  );

  const names = columns.map(({ header }) => header);
  await sink.write((options.bom ? BYTE_ORDER_MARK : '') + headerLine(names, delimiter, encoder, warn));
  let firstRow = 0;
  for await (const batch of frame.batches()) {
    encoder.begin(batch.columns);
    const template = columns.flatMap(({ position, header }, at) => {
      const column = batch.columns[position];
      const { cells, firstFormulaRow } = encoder.fields(column, header);
      if (firstFormulaRow >= 0)
        warnOfFormula(
          `${rowPlace(frame, firstRow + firstFormulaRow)}: the text in column ${quote(header)}`,
          warn,
        );
      if (isOnlyColumn && !isNeverQuoted(column.type) && hasNulls(column)) warnOfLoneNull(header, warn);
      return [cells, at < columns.length - 1 ? delimiter : '\n'];
    });
    await encoder.write([template], batch.length, sink);
    firstRow += batch.length;
  }
}

/** Readers detect the format from this line, so it needs quotes in a few more cases than a row does. */
function headerLine(names: readonly string[], delimiter: string, encoder: CsvEncoder, warn: Warn): string {
  const column = columnOf(
    STRING,
    names.map((name) => name || null),
  );
  encoder.begin([column]);
  const { cells, firstFormulaRow } = encoder.fields(column, '');
  if (firstFormulaRow >= 0) warnOfFormula(`the column name ${quote(names[firstFormulaRow])}`, warn);

  const allNames = names.join('\n');
  const rivals = USUAL_DELIMITERS.filter((other) => allNames.split(other).length >= names.length);
  const isMisleading = (name: string, at: number): boolean =>
    rivals.some((other) => name.includes(other)) || (at === 0 && MISLEADING_START.test(name));
  const fields = encoder
    .textsOf(cells, names.length)
    .map((field, at) => (!field.startsWith('"') && isMisleading(field, at) ? `"${field}"` : field));
  return `${fields.join(delimiter)}\n`;
}

function warnOfFormula(subject: string, warn: Warn): void {
  warn(
    'formula',
    `${subject} would run as a formula in a spreadsheet, so it and any like it get a ' in front; --formulas keep writes them as they are`,
  );
}

function warnOfLoneNull(name: string, warn: Warn): void {
  warn(
    'lone null',
    `${quote(name)} is the only column, so its nulls are written as "", like empty text, because readers skip blank lines; a second column keeps them apart`,
  );
}
