/** For fewer bytes than this, calling into Node's native code costs more than it saves. */
const SHORT_BYTES = 128;

/** Copies all of `source` to `at` in `target`. They must not overlap. Returns the count of bytes. */
export function copyBytes(source: ArrayBufferView, target: Uint8Array, at = 0): number {
  const bytes =
    source instanceof Uint8Array
      ? source
      : new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  // On shared memory, which a kernel's is, `set` and `copy` may move a byte at a time. `fill` always uses memcpy.
  if (bytes.length < SHORT_BYTES) target.set(bytes, at);
  else Buffer.prototype.fill.call(target, bytes, at, at + bytes.length);
  return bytes.length;
}

export function copyOf(bytes: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copyBytes(bytes, copy);
  return copy;
}

export function copyOfInts(ints: Int32Array): Int32Array {
  const { buffer, byteOffset } = copyOf(new Uint8Array(ints.buffer, ints.byteOffset, ints.byteLength));
  return new Int32Array(buffer, byteOffset, ints.length);
}
