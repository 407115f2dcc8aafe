import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, MAX_RECORD_BYTES } from '../../errors/limits.js';
import { excerpt, quote } from '../../errors/quote.js';
import { unnamedLevel } from '../../frame/frame.js';
import { Container, RowShape } from '../../wasm/json-codes.js';
import type { ReadContext } from '../context.js';
import { placeOf } from '../text/lines.js';
import { type Member, outline, shareAKey, wrappedTable } from './outline.js';
import { placesAt } from './path.js';
import type { Place } from './scanner.js';
import { guessShape, layoutOfShape } from './shapes.js';
import type { Layout, Strand } from './strand.js';
import type { Walker } from './walker.js';

/** An array that ends within this many bytes, with more after it, is the first of many lines. */
const LONGEST_FIRST_LINE = 4 * 1024 * 1024;

/** A layout, and what to fall back on if it was a guess that does not hold. */
export interface TableLayout extends Layout {
  readonly otherwise?: Layout;
  readonly warning?: string;
}

/** Works out where the table is in the JSON that starts at the walker. */
export async function findLayout(root: Walker, options: ReadContext): Promise<TableLayout> {
  const file = root.part.name;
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
      `${placeOf(root.part, start.line)}: --path leads to a single value, not to an array or an object`,
    );
  }

  const rows = (container: Container, more: Partial<Strand> = {}): Layout => {
    const starts =
      path === undefined ? undefined : (other: Walker) => sameKind(other.from(rootPlace), path, opener);
    const strand = {
      container,
      shape: RowShape.Unknown,
      start,
      starts,
      isRoot: !starts,
      nameAt: positionalNames(file, options),
      ...more,
    };
    return { strands: [strand], isLabelled: strand.labels === unnamedLevel(0) };
  };
  const lines = rows(Container.Lines);
  const wantsRows = fromOrient === undefined || fromOrient === 'records' || fromOrient === 'values';
  if (!wantsRows && opener !== '{') {
    throw new DataError(
      `${placeOf(root.part, start.line)}: --from-orient ${fromOrient} needs an object, but found ${quote(opener)}`,
    );
  }
  if (opener === '[')
    return !documents && (await startsLines(walker, options)) ? lines : rows(Container.Array);
  if (opener !== '{' || fromOrient === 'records' || fromOrient === 'values') return lines;
  if (fromOrient === 'index') return rows(Container.Object, { labels: unnamedLevel(0) });
  if (fromOrient === 'map') {
    const [key = 'key', value = 'value'] = options.names ?? [];
    return {
      ...rows(Container.Object, { labels: key, shape: RowShape.Whole, nameAt: () => value }),
      names: [key, value],
    };
  }
  if (options.from === 'jsonl' && fromOrient === undefined && !documents) return lines;

  const members = await outline(walker);
  const shape = fromOrient ?? (await guessShape(walker, members));
  const isSilent =
    options.singlePass && shape === undefined && !(await walker.source.arrives(walker.place.position + 1));
  if (isSilent) return lines;
  const hasMore =
    members.length <= MAX_COLUMNS &&
    (documents ? !(await documents.next()).done : (await walker.peek()) !== '');
  if (hasMore && fromOrient)
    throw new DataError(`${file}: --from-orient ${fromOrient} needs one object, but there are several`);
  if (hasMore) return lines;
  if (fromOrient) return layoutOfShape(fromOrient, walker, members, options.warn);

  const warning = await doubtAbout(shape, walker, members, path);
  if (shape === undefined) return { ...lines, warning };
  const isSmall = walker.place.position - start.position <= MAX_RECORD_BYTES;
  const otherwise = shape === 'list' && isSmall ? lines : undefined;
  return { ...(await layoutOfShape(shape, walker, members, options.warn)), warning, otherwise };
}

async function* sameKind(walker: Walker, path: string, opener: string): AsyncGenerator<Place> {
  for await (const place of placesAt(walker, path)) {
    const found = await walker.from(place).peek();
    if (found === opener) yield place;
    else
      throw new DataError(
        `${placeOf(walker.part, place.line)}: --path finds ${quote(found)} here, but ${quote(opener)} before`,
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

/** Whether the array here is one row among lines of them, and not the table. */
async function startsLines(walker: Walker, options: ReadContext): Promise<boolean> {
  const inside = await walker.peekInside();
  if (inside === '{') return false;
  if (options.from === 'jsonl') return true;
  const first = walker.from(walker.place);
  // A fault is better told by the scan of the rows, which knows more.
  const isShort = await first.skip(LONGEST_FIRST_LINE).catch(() => false);
  return isShort && (await first.peek()) === '[' && (await first.peekInside()) !== '{';
}

async function doubtAbout(
  shape: string | undefined,
  walker: Walker,
  members: readonly Member[],
  path = '',
): Promise<string | undefined> {
  const file = walker.part.name;
  if (shape === 'split' || shape === 'series') return undefined;
  const isUnshared = shape === 'dict' && members.length > 1 && !(await shareAKey(walker, members));
  if (shape === undefined || members.length === 1 || isUnshared) {
    const inner = await wrappedTable(walker, members);
    if (inner !== undefined && !(shape === 'dict' && /\.\d+$/.test(inner))) {
      return `${file}: this object seems to wrap a table; --path ${excerpt(path && `${path}.`)}${excerpt(inner)} reads that instead`;
    }
  }
  if (!isUnshared) return undefined;
  for (const { place } of members) {
    if ((await walker.from(place).peekInside()) === '}') continue;
    return `${file}: read as the dict shape, though its inner objects share no key; --from-orient records, index or dict settles it`;
  }
  return undefined;
}
