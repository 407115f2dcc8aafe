import { DataError } from '../errors/errors.js';
import { nearest } from '../errors/nearest.js';
import { quote, quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';

/** The position of `name`: exactly, else ignoring case if that is unique, else -1. */
export function findName(name: string, names: readonly string[]): number {
  const exact = names.indexOf(name);
  if (exact >= 0) return exact;
  const matches = matchesIgnoringCase(name, names);
  return matches.length === 1 ? names.indexOf(matches[0]) : -1;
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
    items.push(names.includes(item) ? item : withoutBackticks(item.trim()));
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

function withoutBackticks(name: string): string {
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
