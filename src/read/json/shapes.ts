import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { unnamedLevel } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import type { Orient } from '../../frame/orients.js';
import type { Json } from '../../json/tree.js';
import { Container, RowShape } from '../../wasm/json-codes.js';
import { nameText } from './header.js';
import { type Member, outline } from './outline.js';
import type { Layout, RowSequence } from './sequence.js';
import type { Walker } from './walker.js';

export type ColumnShape = Extract<Orient, 'dict' | 'list' | 'series' | 'split' | 'tight'>;

const SPLIT_KEYS = ['index', 'columns', 'data', 'index_names', 'column_names'];
const SERIES_KEYS = ['name', 'dtype', 'index', 'data'];

function member(members: readonly Member[], key: string): Member | undefined {
  return members.findLast((candidate) => candidate.key === key);
}

/** The shape that an object's members suggest. Undefined means that it is one record. */
export async function guessShape(
  walker: Walker,
  members: readonly Member[],
): Promise<ColumnShape | undefined> {
  if (members.every(({ opener }) => opener === '[')) {
    const data = member(members, 'data');
    const isSplit =
      data && member(members, 'columns') && members.every(({ key }) => SPLIT_KEYS.includes(key));
    return isSplit && '[]'.includes(await walker.from(data.place).peekInside()) ? 'split' : 'list';
  }
  if (!members.every(({ opener }) => opener === '{')) return undefined;
  const inner = await outline(walker.from(members[0].place), SERIES_KEYS.length);
  const isSeries = inner.length === SERIES_KEYS.length && SERIES_KEYS.every((key) => member(inner, key));
  return isSeries && member(inner, 'data')?.opener === '[' ? 'series' : 'dict';
}

/** The layout of an object whose members are its columns, or else the `index`, `columns` and `data` of `split`. */
export async function layoutOfShape(
  shape: ColumnShape,
  walker: Walker,
  members: readonly Member[],
  warn: Warn,
): Promise<Layout> {
  const file = walker.file.name;
  if (members.length > MAX_COLUMNS)
    throw tooManyColumns(file, '; if the keys label rows, use --from-orient index or map');
  const requireMember = (within: readonly Member[], key: string, opener: string): Member => {
    const found = member(within, key);
    if (found?.opener === opener) return found;
    throw new DataError(
      `${file}: the ${shape} shape needs ${opener === '[' ? 'an array' : 'an object'} under ${quote(key)}; --from-orient names another shape`,
    );
  };
  if (shape === 'split' || shape === 'tight')
    return splitLayout(walker, members, (key) => requireMember(members, key, '['), warn);

  const names = uniqueNames(
    members.map(({ key }) => key),
    file,
    warn,
  );
  const sequences: RowSequence[] = [];
  let index: Member | undefined;
  for (const [at, column] of members.entries()) {
    requireMember([column], column.key, shape === 'list' ? '[' : '{');
    const series =
      shape === 'series' ? await outline(walker.from(column.place), SERIES_KEYS.length) : undefined;
    const { place: start } = series ? requireMember(series, 'data', '[') : column;
    const common = { shape: RowShape.Single, start, nameAt: () => names[at] };
    sequences.push(
      shape === 'dict'
        ? { ...common, container: Container.Object, labels: unnamedLevel(0) }
        : { ...common, container: Container.Array },
    );
    if (!series) continue;
    const own = requireMember(series, 'index', '[');
    index ??= own;
    if (own !== index && !(await walker.from(own.place).sameTextAs(index.place))) {
      throw new DataError(
        `${file}: the series ${quote(column.key)} has another index than the first; --from-orient dict reads the object as it is`,
      );
    }
  }
  return {
    orient: shape,
    sequences: index ? [indexSequence(index, []), ...sequences] : sequences,
    names,
    isLabelled: shape === 'dict',
  };
}

async function splitLayout(
  walker: Walker,
  members: readonly Member[],
  requireMember: (key: string) => Member,
  warn: Warn,
): Promise<Layout> {
  const file = walker.file.name;
  const list = async (key: string): Promise<Json[]> =>
    (await walker.from(requireMember(key).place).read()) as Json[];
  const names = uniqueNames((await list('columns')).map(nameText), file, warn);
  if (names.length > MAX_COLUMNS) throw tooManyColumns(file);
  const nameAt = (position: number): string => {
    if (position < names.length) return names[position];
    throw new DataError(`${file}: a row of "data" has more values than "columns" has names`);
  };
  const data: RowSequence = {
    container: Container.Array,
    shape: RowShape.Tuple,
    start: requireMember('data').place,
    nameAt,
  };
  if (!member(members, 'index')) return { orient: 'split', sequences: [data], names };

  const given = member(members, 'index_names') ? await list('index_names') : [];
  // Names must be unique, so a level that shares its name with a column loses it, as in pandas' own files.
  const levels = given.map((name) =>
    name === null || names.includes(nameText(name)) ? undefined : nameText(name),
  );
  return { orient: 'split', sequences: [indexSequence(requireMember('index'), levels), data], names };
}

function indexSequence({ place: start }: Member, levels: readonly (string | undefined)[]): RowSequence {
  const shape =
    levels.length === 0 ? RowShape.Unknown : levels.length === 1 ? RowShape.Single : RowShape.Tuple;
  return {
    container: Container.Array,
    shape,
    start,
    isIndex: true,
    nameAt: (level) => levels[level] ?? unnamedLevel(level),
  };
}
