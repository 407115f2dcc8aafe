// Builds structs and lists from the levels of their leaves. An empty or null list has one entry, which stays among
// the items as a null that no range covers. That way the values need not move, and the children of a group line up.
import type { Column } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { assertValid } from './encodings.js';
import { type Entries, listOffsets, type MaxLevels, maxLevelsOf, ROOT_LEVELS } from './entries.js';
import type { Element } from './footer.js';
import { FieldRepetitionType } from './format.js';

/** A column, with the levels of the first entry of each of its rows. */
type Nested = Entries;

/** The raw column of a top-level element. `entriesOf` gives each leaf's entries for the same rows. */
export function nest(element: Element, entriesOf: (leaf: Element) => Entries): Column {
  const build = (own: Element, above: MaxLevels): Nested => {
    const maxLevels = maxLevelsOf(own, above);
    const one =
      own.physical === undefined
        ? structOf(
            own.children.map((child) => build(child, maxLevels)),
            maxLevels,
          )
        : entriesOf(own);
    return own.repetition === FieldRepetitionType.REPEATED ? listOf(one, maxLevels) : one;
  };
  return build(element, ROOT_LEVELS).values;
}

/** The levels of any child tell where the group is null. */
function structOf(members: readonly Nested[], maxLevels: MaxLevels): Nested {
  const children = members.map(({ values }) => values);
  const [{ length }] = children;
  assertValid(children.every((child) => child.length === length));
  // If a child has no nulls, the group has none. A raw list is never null, so it proves nothing.
  const hasNoNulls = children.some(({ layout, valid }) => layout !== 'list' && valid === null);
  const valid = hasNoNulls ? null : presence(members[0].definitions, maxLevels.definition);
  return { ...members[0], values: { layout: 'struct', type: NULL, length, valid, children } };
}

function presence(definitions: Uint8Array, minLevel: number): Uint8Array | null {
  let first = 0;
  while (first < definitions.length && definitions[first] >= minLevel) first++;
  if (first === definitions.length) return null;
  const valid = new Uint8Array(definitions.length);
  for (let row = 0; row < valid.length; row++) valid[row] = +(definitions[row] >= minLevel);
  return valid;
}

function listOf(items: Nested, { definition, repetition }: MaxLevels): Nested {
  const heads = listOffsets(items.repetitions, repetition);
  const length = heads.length - 1;
  const ends = new Int32Array(length);
  const definitions = new Uint8Array(length);
  const repetitions = new Uint8Array(length);
  let covered = 0;
  for (let row = 0; row < length; row++) {
    const head = heads[row];
    definitions[row] = items.definitions[head];
    repetitions[row] = items.repetitions[head];
    ends[row] = definitions[row] < definition ? head : heads[row + 1];
    covered += ends[row] - head || 1;
  }
  // An empty list must have exactly one entry, so this counts every entry once.
  assertValid(covered === items.values.length);
  const starts = heads.subarray(0, length);
  return {
    values: { layout: 'list', type: NULL, length, valid: null, starts, ends, items: items.values },
    definitions,
    repetitions,
  };
}
