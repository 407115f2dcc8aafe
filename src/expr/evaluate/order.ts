import type { Spans } from '../../frame/column.js';
import type { ExactInt } from '../../frame/exact.js';
import { type DataType, isNested } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';

type Comparator = (a: never, b: never) => number;

/** Negative, zero or positive, as Spark orders two values of a type that are not null. */
export function orderOf(type: DataType): (a: Value, b: Value) => number {
  return orderFor(type) as (a: Value, b: Value) => number;
}

function orderFor(type: DataType): Comparator {
  if (type.kind === 'string' || type.kind === 'mixed') return textOrder;
  if (type.kind === 'binary' || type.kind === 'uuid')
    return (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b);
  if (!isNested(type)) return numberOrder;
  const orders =
    type.kind === 'struct'
      ? type.fields.map((field) => orderOf(field.type))
      : [orderOf(type.kind === 'list' ? type.item : type.value)];
  return (a: Value[], b: Value[]) => {
    for (let at = 0; at < a.length && at < b.length; at++) {
      const order =
        a[at] === null || b[at] === null
          ? Number(a[at] !== null) - Number(b[at] !== null)
          : orders[at % orders.length](a[at], b[at]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** As in Spark, NaN equals itself and is greater than every other number. */
export function numberOrder(a: ExactInt, b: ExactInt): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Orders by code point, as UTF-8 does. JavaScript's own order would put an emoji before U+FFFD. */
function textOrder(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** Orders the cells that two columns have in one row by their bytes. */
export function bytesOrder(a: Spans, b: Spans, row: number): number {
  const [aStart, bStart] = [a.starts[row], b.starts[row]];
  const [aLength, bLength] = [a.ends[row] - aStart, b.ends[row] - bStart];
  for (let at = 0; at < aLength && at < bLength; at++) {
    const order = a.bytes[aStart + at] - b.bytes[bStart + at];
    if (order !== 0) return order;
  }
  return aLength - bLength;
}
