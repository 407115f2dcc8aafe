import type { Field } from '../frame/types.js';
import type { CastContext } from './context.js';

/**
 * Matches names to a struct's fields: exactly, or else ignoring case. The result has the position among the names
 * of each field, or -1. A name that no field takes is reported as dropped.
 */
export function matchFields(
  fields: readonly Field[],
  { onDroppedField }: CastContext,
): (names: readonly string[]) => number[] {
  const exact = new Map(fields.map(({ name }, at) => [name, at]));
  const folded = new Map(fields.map(({ name }, at) => [name.toLowerCase(), at]));
  return (names) => {
    const positions = new Array<number>(fields.length).fill(-1);
    const others: number[] = [];
    names.forEach((name, position) => {
      const at = exact.get(name);
      if (at === undefined) others.push(position);
      else positions[at] = position;
    });
    for (const position of others) {
      const at = folded.get(names[position].toLowerCase());
      if (at !== undefined && positions[at] < 0) positions[at] = position;
      else onDroppedField(names[position]);
    }
    return positions;
  };
}
