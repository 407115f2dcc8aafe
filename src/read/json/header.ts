import { DataError } from '../../errors/errors.js';
import { type Json, jsonText } from '../../json/tree.js';
import { Container } from '../../wasm/json-codes.js';
import { placeOf } from '../text/lines.js';
import type { Walker } from './walker.js';

/** The first rows of an array of arrays, when `--header-rows` says that they name the columns. */
export interface Header {
  readonly rowCount: number;
  /** None is blank, but they may repeat. */
  readonly names: readonly string[];
}

/** Reads the header of the rows at the walker, which does not move. Undefined if the rows are not arrays. */
export async function readHeader(
  start: Walker,
  container: Container,
  rowCount: number,
): Promise<Header | undefined> {
  if (rowCount === 0) return undefined;
  const walker = start.from(start.place);
  if (container === Container.Array) await walker.accept('[');
  if ((await walker.peek()) !== '[') return undefined;

  const levels: Json[][] = [];
  for (let row = 0; row < rowCount; row++) {
    if (row > 0 && container === Container.Array) await walker.accept(',');
    if ((await walker.peek()) !== '[') {
      const place = placeOf(walker.file, walker.place.line);
      throw new DataError(`${place}: found only ${row} of the ${rowCount} rows that --header-rows asks for`);
    }
    for (const [at, cell] of ((await walker.read()) as Json[]).entries()) {
      levels[at] ??= [];
      if (cell !== null && cell !== '') levels[at].push(cell);
    }
  }
  return { rowCount, names: levels.map((cells, at) => nameText(cells) || `Unnamed: ${at}`) };
}

/** A label of several levels is joined with spaces, as the rows of a CSV header are. */
export function nameText(label: Json): string {
  if (Array.isArray(label)) return label.map(nameText).join(' ').trim();
  return typeof label === 'string' ? label : jsonText(label);
}
