import { DataError } from '../errors/errors.js';
import { nearest } from '../errors/nearest.js';
import { quote, quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';

/** Positions by name, and by name in lower case. The latter is -1 where several names share it. */
interface NameIndex {
  readonly exact: Map<string, number>;
  readonly folded: Map<string, number>;
  readonly count: number;
}

/** A table may have 100,000 columns, so a list of names is indexed the first time that it is searched. */
const indexes = new WeakMap<readonly string[], NameIndex>();

function indexOf(names: readonly string[]): NameIndex {
  const known = indexes.get(names);
  if (known?.count === names.length) return known;
  const index: NameIndex = { exact: new Map(), folded: new Map(), count: names.length };
  for (const [position, name] of names.entries()) {
    if (!index.exact.has(name)) index.exact.set(name, position);
    index.folded.set(name.toLowerCase(), index.folded.has(name.toLowerCase()) ? -1 : position);
  }
  indexes.set(names, index);
  return index;
}

/** The position of `name`: exactly, else ignoring case if that is unique, else -1. */
export function findName(name: string, names: readonly string[]): number {
  const { exact, folded } = indexOf(names);
  return exact.get(name) ?? folded.get(name.toLowerCase()) ?? -1;
}

/** As `findName`, but a name that `flag` gave and the table lacks is an error. */
export function requireName(name: string, names: readonly string[], flag: string): number {
  const position = findName(name, names);
  if (position < 0) throw new DataError(`${flag}: no column ${quote(name)}; ${suggestion(name, names)}`);
  return position;
}

/** Splits `a,b` at its commas, except those inside backticks or inside one of `names`. */
export function splitNames(list: string, names: readonly string[]): string[] {
  const withCommas = names.filter((name) => name.includes(',')).sort((a, b) => b.length - a.length);
  const items: string[] = [];
  for (let rest = `${list},`; rest !== ''; ) {
    const whole = withCommas.find((name) => rest.startsWith(`${name},`));
    const item = whole ?? /^\s*`(?:[^`]|``)*`\s*(?=,)/.exec(rest)?.[0] ?? rest.slice(0, rest.indexOf(','));
    items.push(indexOf(names).exact.has(item) ? item : withoutBackticks(item.trim()));
    rest = rest.slice(item.length + 1);
  }
  return items;
}

/** The names, with a repeat of `a` renamed `a.1` as pandas does. */
export function uniqueNames(names: readonly string[], place: string, warn: Warn): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name) ?? 0;
    while (count > 0 && taken.has(`${name}.${count}`)) count++;
    repeats.set(name, count + 1);
    if (count === 0) return name;
    const renamed = `${name}.${count}`;
    taken.add(renamed);
    warn(
      'repeated name',
      `${place}: the column name ${quote(name)} is repeated, and becomes ${quote(renamed)}`,
    );
    return renamed;
  });
}

export function withoutBackticks(name: string): string {
  return /^`.*`$/s.test(name) ? name.slice(1, -1).replaceAll('``', '`') : name;
}

function matchesIgnoringCase(name: string, names: readonly string[]): string[] {
  const folded = name.toLowerCase();
  return names.filter((candidate) => candidate.toLowerCase() === folded);
}

function suggestion(name: string, names: readonly string[]): string {
  const matches = matchesIgnoringCase(name, names);
  if (matches.length > 1) return `it could be any of ${quoteSome(matches)}`;
  const near = nearest(name, names);
  if (near !== undefined) return `did you mean ${quote(near)}?`;
  return names.length === 0
    ? 'the table has none; --schema declares them for an empty input'
    : `the columns are ${quoteSome(names)}`;
}
