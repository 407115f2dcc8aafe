import { isUtf8 } from 'node:buffer';
import { spansOf } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import type { Bounds } from '../table.js';
import type { Element, RowGroup } from './footer.js';
import { FieldRepetitionType, Type } from './format.js';
import type { Converter } from './leaves.js';
import { rawColumn } from './pages.js';

/** What a row group's statistics say of a column. Those of floats are not used, because they leave out NaN. */
export function boundsIn(group: RowGroup, element: Element, { type, read }: Converter): Bounds | undefined {
  const { physical, repetition, width, firstLeaf } = element;
  // These types do not sort as the integers that store them do.
  const isReordered = type.kind === 'string' || type.kind === 'boolean';
  const isInteger = (physical === Type.INT32 || physical === Type.INT64) && !isReordered;
  const isText = physical === Type.BYTE_ARRAY && type.kind === 'string';
  if (repetition === FieldRepetitionType.REPEATED || (!isInteger && !isText)) return undefined;
  const { min, max } = group.chunks[firstLeaf];
  if (!min || !max || (isInteger && (min.length !== width || max.length !== width))) return undefined;
  // A writer may shorten a long bound, even in the middle of a character.
  if (isText && !(isUtf8(min) && isUtf8(max))) return undefined;
  const both = spansOf([min, max]);
  const raw = isText
    ? ({ layout: 'bytes', type: NULL, length: 2, valid: null, ...both } as const)
    : rawColumn(element, 2, null, [Uint8Array.from(both.bytes)]);
  const [least, greatest] = valuesOf(read(raw));
  return least === null || greatest === null ? undefined : { type, min: least, max: greatest };
}
