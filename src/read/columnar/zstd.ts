type Decoder = (packed: Uint8Array, size: number) => Uint8Array;

let loading: Promise<Decoder> | undefined;

/** The reference Zstandard decoder, which Node 20 lacks. `size` is what the bytes should unpack to. */
export function zstdDecoder(): Promise<Decoder> {
  loading ??= load();
  return loading;
}

async function load(): Promise<Decoder> {
  const { init, decompress } = await import('@bokuweb/zstd-wasm');
  await init();
  return (packed, size) => decompress(packed, { defaultHeapSize: size });
}
