import { isUtf8 } from 'node:buffer';
import { spansOf } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import type { Bounds } from '../table.js';
import { type Element, Physical, Repetition, type RowGroup } from './footer.js';
import type { LogicalType } from './leaves.js';
import { rawColumn } from './pages.js';

/** What a row group's statistics say of a column. Floats have none to trust, since NaN is left out of them. */
export function boundsIn(group: RowGroup, element: Element, { type, read }: LogicalType): Bounds | undefined {
  const { physical, repetition, width, firstLeaf } = element;
  const isCount =
    (physical === Physical.Int32 || physical === Physical.Int64) &&
    type.kind !== 'string' &&
    type.kind !== 'null';
  const isText = physical === Physical.Bytes && type.kind === 'string';
  if (repetition === Repetition.Repeated || (!isCount && !isText)) return undefined;
  const { min, max } = group.chunks[firstLeaf];
  if (!min || !max || (isCount && (min.length !== width || max.length !== width))) return undefined;
  // A writer may shorten a long bound, in the middle of a character.
  if (isText && !(isUtf8(min) && isUtf8(max))) return undefined;
  const both = spansOf([min, max]);
  const raw = isText
    ? ({ layout: 'bytes', type: NULL, length: 2, valid: null, ...both } as const)
    : rawColumn(element, 2, null, [Uint8Array.from(both.bytes)]);
  const [least, greatest] = valuesOf(read(raw));
  return { type, min: least, max: greatest };
}
