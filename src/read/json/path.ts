import { DataError } from '../../errors/errors.js';
import { quote, quoteSome } from '../../errors/quote.js';
import { placeOf } from '../text/lines.js';
import type { Place } from './scanner.js';
import type { Walker } from './walker.js';

/** Where `path` leads in each of the documents that start at the walker. */
export async function* placesAt(walker: Walker, path: string): AsyncGenerator<Place> {
  const steps = path
    .replace(/^\$?\./, '')
    .replace(/\[(\d+)\]/g, '.$1')
    .replace(/^\./, '');
  while ((await walker.peek()) !== '') yield* descend(walker, steps, path);
}

/** A key may contain dots, so each key is compared with the start of the remaining path. */
async function* descend(walker: Walker, rest: string, path: string): AsyncGenerator<Place> {
  const { line } = walker.place;
  const others: string[] = [];
  let found = false;
  for await (const key of walker.members()) {
    if (key === rest) yield walker.place;
    else if (rest.startsWith(`${key}.`)) yield* descend(walker, rest.slice(key.length + 1), path);
    else {
      if (others.length < 100) others.push(key);
      continue;
    }
    found = true;
  }
  if (found) return;
  const there = others.length > 0 ? `the keys there are ${quoteSome(others)}` : 'nothing there has keys';
  throw new DataError(
    `${placeOf(walker.file, line)}: --path ${quote(path)} finds no ${quote(rest.split('.')[0])}; ${there}`,
  );
}
