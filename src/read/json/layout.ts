import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, MAX_RECORD_BYTES } from '../../errors/limits.js';
import { excerpt, quote } from '../../errors/quote.js';
import { unnamedLevel } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import { Container, RowShape } from '../../wasm/json-codes.js';
import type { ReadContext } from '../context.js';
import { placeOf } from '../text/lines.js';
import { readHeader } from './header.js';
import { type Member, mostlyLackSharedKeys, outline, wrappedTable } from './outline.js';
import { placesAt } from './path.js';
import type { Place } from './scanner.js';
import type { Layout, RowSequence } from './sequence.js';
import { guessShape, layoutOfShape } from './shapes.js';
import type { Walker } from './walker.js';

/** If an array ends within this many bytes and another follows, the input is JSON Lines of arrays. */
const LONGEST_FIRST_LINE = 4 * 1024 * 1024;

/** A layout, with what its detection has to say. */
export interface TableLayout extends Layout {
  /** The layout to use instead if the columns turn out to have different lengths. */
  readonly otherwise?: Layout;
  readonly warning?: string;
}

/** Finds the table in the JSON that starts at the walker. */
export async function findLayout(root: Walker, options: ReadContext): Promise<TableLayout> {
  const file = root.file.name;
  if ((await root.peek()) === '') throw new DataError(`${file}: the input is empty but for blank lines`);
  await root.peekValue();
  const { path, fromOrient } = options;
  const rootPlace = root.place;
  const documents = path === undefined ? undefined : placesAt(root.from(rootPlace), path);
  const start: Place = documents ? (await documents.next()).value : rootPlace;
  const walker = root.from(start);
  const opener = await walker.peek();

  if (documents && opener !== '[' && opener !== '{') {
    throw new DataError(
      `${placeOf(root.file, start.line)}: --path leads to a single value, not to an array or an object`,
    );
  }

  const rows = (container: Container, more: Partial<RowSequence> = {}): Layout => {
    const starts =
      path === undefined ? undefined : (other: Walker) => sameKind(other.from(rootPlace), path, opener);
    const sequence = {
      container,
      shape: RowShape.Unknown,
      start,
      starts,
      isRoot: !starts,
      nameAt: positionalNames(file, options),
      ...more,
    };
    const orient = fromOrient ?? 'records';
    return { orient, sequences: [sequence], isLabelled: sequence.labels === unnamedLevel(0) };
  };
  const lines = rows(Container.Lines);
  const wantsRows = fromOrient === undefined || fromOrient === 'records' || fromOrient === 'values';
  if (!wantsRows && opener !== '{') {
    throw new DataError(
      `${placeOf(root.file, start.line)}: --from-orient ${fromOrient} needs an object, but found ${quote(opener)}`,
    );
  }
  if (opener === '[') {
    const container = !documents && (await startsLines(walker, options)) ? Container.Lines : Container.Array;
    const header = await readHeader(walker, container, options.headerRows ?? 0);
    if (!header) return rows(container);
    const names = uniqueNames(header.names, file, options.warn);
    const nameAt = (position: number): string => {
      if (position < names.length) return names[position];
      throw new DataError(`${file}: a row has more values than the ${names.length} that the header names`);
    };
    return { ...rows(container, { header, nameAt, shape: RowShape.Tuple }), names };
  }
  if (opener !== '{' || fromOrient === 'records' || fromOrient === 'values') return lines;
  if (fromOrient === 'index') return rows(Container.Object, { labels: unnamedLevel(0) });
  if (fromOrient === 'map') {
    const [key = 'key', value = 'value'] = options.names ?? [];
    return {
      ...rows(Container.Object, { labels: key, shape: RowShape.Single, nameAt: () => value }),
      names: [key, value],
    };
  }
  if (options.from === 'jsonl' && fromOrient === undefined && !documents) return lines;

  const members = await outline(walker);
  const shape = fromOrient ?? (await guessShape(walker, members));
  // A pipe that has gone quiet after one record is a stream of them, and waiting for more would hold that one back.
  const isIdlePipe =
    options.singlePass && shape === undefined && !(await walker.source.arrives(walker.place.position + 1));
  if (isIdlePipe) return lines;
  const hasMore =
    members.length <= MAX_COLUMNS &&
    (documents ? !(await documents.next()).done : (await walker.peek()) !== '');
  if (hasMore && fromOrient)
    throw new DataError(`${file}: --from-orient ${fromOrient} needs one object, but there are several`);
  if (hasMore) return lines;
  if (fromOrient) return layoutOfShape(fromOrient, walker, members, options.warn);

  const warning = await shapeWarning(shape, walker, members, path);
  if (shape === undefined) return { ...lines, warning };
  const isSmall = walker.place.position - start.position <= MAX_RECORD_BYTES;
  const otherwise = shape === 'list' && isSmall ? lines : undefined;
  return { ...(await layoutOfShape(shape, walker, members, options.warn)), warning, otherwise };
}

/** The places where the path leads in each document, all of which must start with the same bracket. */
async function* sameKind(walker: Walker, path: string, opener: string): AsyncGenerator<Place> {
  for await (const place of placesAt(walker, path)) {
    const found = await walker.from(place).peek();
    if (found === opener) yield place;
    else
      throw new DataError(
        `${placeOf(walker.file, place.line)}: --path finds ${quote(found)} here, but ${quote(opener)} before`,
      );
  }
}

function positionalNames(file: string, { names, declared }: ReadContext): (position: number) => string {
  return (position) => {
    if (names === undefined) return declared?.[position] ?? String(position);
    if (position < names.length) return names[position];
    throw new DataError(`${file}: a row has more values than the ${names.length} that --names names`);
  };
}

/** Whether the array at the walker is the first row of JSON Lines, rather than the whole table. */
async function startsLines(walker: Walker, options: ReadContext): Promise<boolean> {
  const inside = await walker.peekInside();
  if (inside === '{') return false;
  if (options.from === 'jsonl') return true;
  const first = walker.from(walker.place);
  const isShort = await first.skip(LONGEST_FIRST_LINE).catch((error) => {
    // The scan of the rows will meet the same error, and can describe it more exactly.
    if (error instanceof DataError) return false;
    throw error;
  });
  return isShort && (await first.peek()) === '[' && (await first.peekInside()) !== '{';
}

async function shapeWarning(
  shape: string | undefined,
  walker: Walker,
  members: readonly Member[],
  path = '',
): Promise<string | undefined> {
  const file = walker.file.name;
  if (shape === 'split' || shape === 'series') return undefined;
  const isSparse = shape === 'dict' && members.length > 1 && (await mostlyLackSharedKeys(walker, members));
  if (shape === undefined || members.length === 1 || isSparse) {
    const inner = await wrappedTable(walker, members);
    if (inner !== undefined && !(shape === 'dict' && /\.\d+$/.test(inner))) {
      return `${file}: this object seems to wrap a table; --path ${excerpt(path && `${path}.`)}${excerpt(inner)} reads that instead`;
    }
  }
  if (!isSparse) return undefined;
  return `${file}: read as the dict shape, though its inner objects mostly lack each other's keys; --from-orient records reads it as one row, index as a row for each inner object, and dict confirms this reading`;
}
