import { MAX_COLUMNS } from '../../errors/limits.js';
import type { Place } from './scanner.js';
import type { Walker } from './walker.js';

const DEEPEST_WRAPPER = 3;
const KEYS_COMPARED = 1000;

/** One member of an object, seen from outside. */
export interface Member {
  readonly key: string;
  readonly place: Place;
  /** The first character of its value. */
  readonly opener: string;
}

/** The members of the object at the walker, which ends up after it; or `most` of them and one more. */
export async function outline(walker: Walker, most = MAX_COLUMNS): Promise<Member[]> {
  const members: Member[] = [];
  for await (const key of walker.members()) {
    members.push({ key, opener: await walker.peek(), place: walker.place });
    if (members.length > most) break;
  }
  return members;
}

/** The path to the first array of objects among these members, or a few levels inside them. */
export async function wrappedTable(
  walker: Walker,
  members: readonly Member[],
  depth = 1,
): Promise<string | undefined> {
  const first = members.slice(0, KEYS_COMPARED);
  for (const { key, opener, place } of first)
    if (opener === '[' && (await walker.from(place).peekInside()) === '{') return key;
  for (const { key, opener, place } of first) {
    if (opener !== '{' || depth === DEEPEST_WRAPPER) continue;
    const inner = await wrappedTable(walker, await outline(walker.from(place), 50), depth + 1);
    if (inner !== undefined) return `${key}.${inner}`;
  }
  return undefined;
}

/** Whether any two of these objects have a key in common, going by the first keys of each. */
export async function shareAKey(walker: Walker, objects: readonly Member[]): Promise<boolean> {
  const seen = new Set<string>();
  for (const { place } of objects) {
    const keys = new Set<string>();
    for await (const key of walker.from(place).members()) {
      if (seen.has(key)) return true;
      if (keys.add(key).size > KEYS_COMPARED) break;
    }
    for (const key of keys) seen.add(key);
  }
  return false;
}
