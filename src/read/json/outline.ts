import { MAX_COLUMNS } from '../../errors/limits.js';
import type { Place } from './scanner.js';
import type { Walker } from './walker.js';

const DEEPEST_WRAPPER = 3;
const KEYS_COMPARED = 1000;

/** One member of an object, whose value has not been read. */
export interface Member {
  readonly key: string;
  readonly place: Place;
  /** The first character of its value. */
  readonly opener: string;
}

/** Lists the members of the object at the walker, and moves past it. It stops early once it has over `limit`. */
export async function outline(walker: Walker, limit = MAX_COLUMNS): Promise<Member[]> {
  const members: Member[] = [];
  for await (const key of walker.members()) {
    members.push({ key, opener: await walker.peek(), place: walker.place });
    if (members.length > limit) break;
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

/** Whether a table with these objects as its columns would be at least half empty. It judges by a sample of keys. */
export async function mostlyLackSharedKeys(walker: Walker, objects: readonly Member[]): Promise<boolean> {
  const distinct = new Set<string>();
  let [objectCount, keyCount] = [0, 0];
  for (const { place } of objects) {
    if (keyCount + objectCount > 2 * KEYS_COMPARED) break;
    let ownCount = 0;
    for await (const key of walker.from(place).members()) {
      distinct.add(key);
      if (++ownCount === KEYS_COMPARED) break;
    }
    objectCount++;
    keyCount += ownCount;
  }
  return keyCount > 0 && 2 * keyCount <= objectCount * distinct.size;
}
