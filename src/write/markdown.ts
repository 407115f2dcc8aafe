import { jsonCells, unquoted } from '../encode/json-cells.js';
import type { Warn } from '../errors/warnings.js';
import { type Column, isNull, spanTexts } from '../frame/column.js';
import type { Frame } from '../frame/frame.js';
import type { Sink } from '../io/buffered-writer.js';
import { flatColumns, requireNoRows } from './flat-columns.js';

const MARKUP = new RegExp(
  [
    /[\\`*~[\]|$<>&]|\r\n?|\n/,
    // An underscore inside a word is not emphasis.
    /(?<![a-z\d])_|_(?![a-z\d])/,
    // These would start a link, inside which a backslash no longer escapes.
    /:(?=\/\/)|(?<=www)\./,
    // A cell is trimmed.
    /^\s|\s$/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);

/** Most text has none of these, and they are much quicker to look for than the exact pattern. */
const MAY_HAVE_MARKUP = /[\\`*~[\]|$<>&\r\n_:]|www\.|^\s|\s$/i;

const REPLACEMENTS = new Map([
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['&', '&amp;'],
  ['\n', '<br>'],
  ['\r', '<br>'],
  ['\r\n', '<br>'],
]);

/** A table in GitHub Flavored Markdown, with every row. */
export async function writeMarkdown(frame: Frame, sink: Sink, warn: Warn): Promise<void> {
  const columns = flatColumns(frame);
  if (columns.length === 0) return requireNoRows(frame, 'Markdown');
  await sink.write(line(columns.map(({ header }) => escaped(header))) + line(columns.map(() => '---')));
  for await (const batch of frame.batches()) {
    const texts = columns.map(({ position, header }) => cellTexts(batch.columns[position], header, warn));
    let lines = '';
    for (let row = 0; row < batch.length; row++)
      lines += line(texts.map((cells) => escaped(cells[row] ?? '')));
    await sink.write(lines);
  }
}

function line(cells: readonly string[]): string {
  return `| ${cells.join(' | ')} |\n`;
}

function escaped(text: string): string {
  if (!MAY_HAVE_MARKUP.test(text)) return text;
  return text.replace(
    MARKUP,
    (mark) => REPLACEMENTS.get(mark) ?? (/\s/.test(mark) ? `&#${mark.charCodeAt(0)};` : `\\${mark}`),
  );
}

/** The same texts as in CSV. */
function cellTexts(column: Column, name: string, warn: Warn): (string | null)[] {
  if (column.layout === 'bytes' && column.type.kind === 'string') return spanTexts(column);
  if (column.layout === 'fixed' && column.type.kind === 'float') {
    // JSON has no text for NaN and infinity.
    const texts = spanTexts(jsonCells(column));
    return texts.map((text, row) => text ?? (isNull(column, row) ? null : String(column.values[row])));
  }
  return spanTexts(jsonCells(column, name, warn)).map((text) => text && unquoted(text));
}
