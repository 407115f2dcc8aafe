const MAX_LENGTH = 2 ** 32 - 1;

/** Returns `values`, or a longer copy of it, with at least `length` elements. */
export function withCapacity<Values extends Uint8Array | Int32Array | Uint32Array | Float64Array>(
  values: Values,
  length: number,
): Values {
  if (length <= values.length) return values;
  const capacity = Math.min(Math.max(length, values.length * 2), MAX_LENGTH);
  const longer = new (values.constructor as new (length: number) => Values)(capacity);
  longer.set(values);
  return longer;
}
