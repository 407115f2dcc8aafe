let loading: Promise<(packed: Uint8Array, size: number) => Uint8Array> | undefined;

/** The reference Zstandard decoder, which Node 20 lacks. `size` is what the bytes should unpack to. */
export function zstdDecoder(): Promise<(packed: Uint8Array, size: number) => Uint8Array> {
  loading ??= import('@bokuweb/zstd-wasm').then(async ({ init, decompress }) => {
    await init();
    return (packed, size) => decompress(packed, { defaultHeapSize: size });
  });
  return loading;
}
