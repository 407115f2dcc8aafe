// Builds structs and lists from their leaves' levels. An empty or null list keeps its entry as a null item that no
// range covers, so the leaves' values need not move, and the children of a group line up.
import type { Column } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { type Depth, depthOf, type Entries, listEdges, TOP } from './entries.js';
import { type Element, Repetition } from './footer.js';
import { assertValid } from './pages.js';

/** A column, with the levels of the first entry of each of its rows. */
type Nested = Entries;

/** The raw column of a top-level element. `entriesOf` gives those of each leaf, for the same rows. */
export function nest(element: Element, entriesOf: (leaf: Element) => Entries): Column {
  const build = (own: Element, above: Depth): Nested => {
    const depth = depthOf(own, above);
    const one =
      own.physical === undefined
        ? structOf(
            own.children.map((child) => build(child, depth)),
            depth,
          )
        : entriesOf(own);
    return own.repetition === Repetition.Repeated ? listOf(one, depth) : one;
  };
  return build(element, TOP).values;
}

/** Any child's levels tell where a group is null. */
function structOf(members: readonly Nested[], depth: Depth): Nested {
  const children = members.map(({ values }) => values);
  const [{ length }] = children;
  assertValid(children.every((child) => child.length === length));
  // A child without nulls has none above it. A list does not tell.
  const isFull = children.some(({ layout, valid }) => layout !== 'list' && valid === null);
  const valid = isFull ? null : presence(members[0].definitions, depth.defined);
  return { ...members[0], values: { layout: 'struct', type: NULL, length, valid, children } };
}

function presence(definitions: Uint8Array, least: number): Uint8Array | null {
  let first = 0;
  while (first < definitions.length && definitions[first] >= least) first++;
  if (first === definitions.length) return null;
  const valid = new Uint8Array(definitions.length);
  for (let row = 0; row < valid.length; row++) valid[row] = +(definitions[row] >= least);
  return valid;
}

function listOf(items: Nested, { defined, repeated }: Depth): Nested {
  const heads = listEdges(items.repetitions, repeated);
  const length = heads.length - 1;
  const ends = new Int32Array(length);
  const definitions = new Uint8Array(length);
  const repetitions = new Uint8Array(length);
  let covered = 0;
  for (let row = 0; row < length; row++) {
    const head = heads[row];
    definitions[row] = items.definitions[head];
    repetitions[row] = items.repetitions[head];
    ends[row] = definitions[row] < defined ? head : heads[row + 1];
    covered += ends[row] - head || 1;
  }
  // An empty list has just its one entry.
  assertValid(covered === items.values.length);
  const starts = heads.subarray(0, length);
  return {
    values: { layout: 'list', type: NULL, length, valid: null, starts, ends, items: items.values },
    definitions,
    repetitions,
  };
}
