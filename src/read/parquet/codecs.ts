import { type Decompress, loadZstd, MAX_ZSTD_RATIO } from '../../io/zstd.js';
import { copyBytes } from '../../wasm/copy.js';
import { check, DamageError, UnsupportedError } from '../columnar/damage.js';
import { decompressHadoopLz4, decompressLz4Block, MAX_LZ4_RATIO } from '../columnar/lz4.js';
import { CompressionCodec } from './format.js';
import type { PageKernel } from './kernel.js';

/** A copy of 64 bytes takes three. */
const MAX_SNAPPY_RATIO = 22;
/** The limit of the deflate format. */
const MAX_GZIP_RATIO = 1032;
const MIN_ZLIB_CHUNK_BYTES = 64;

export interface Codec {
  /** No valid data expands by more than this, so a page that claims to is damaged, and is given no memory. */
  readonly maxRatio: number;
  /** Both of its arguments lie in the kernel. */
  readonly decompress: Decompress;
}

export async function loadCodec(codec: CompressionCodec, kernel: PageKernel): Promise<Codec> {
  switch (codec) {
    case CompressionCodec.SNAPPY:
      return { maxRatio: MAX_SNAPPY_RATIO, decompress: withSnappy(kernel) };
    case CompressionCodec.ZSTD:
      return { maxRatio: MAX_ZSTD_RATIO, decompress: await loadZstd() };
    case CompressionCodec.LZ4_RAW:
      return { maxRatio: MAX_LZ4_RATIO, decompress: decompressLz4Block };
    case CompressionCodec.LZ4:
      return { maxRatio: MAX_LZ4_RATIO, decompress: decompressHadoopLz4 };
    case CompressionCodec.GZIP:
      return { maxRatio: MAX_GZIP_RATIO, decompress: withZlib((await import('node:zlib')).gunzipSync) };
    case CompressionCodec.BROTLI:
      return {
        maxRatio: Number.MAX_SAFE_INTEGER,
        decompress: withZlib((await import('node:zlib')).brotliDecompressSync),
      };
    default:
      throw new UnsupportedError(
        `is compressed with ${CompressionCodec[codec] ?? `the codec ${codec}`}, which todict does not read`,
      );
  }
}

function withSnappy({ call }: PageKernel): Decompress {
  return ({ byteOffset: start, length }, { byteOffset: out, length: size }) =>
    check(call.decompressSnappy(start, start + length, out, out + size), 'the Snappy data is not valid');
}

function withZlib(decompress: (bytes: Uint8Array, options: object) => Buffer): Decompress {
  return (compressed, target) => {
    const maxOutputLength = target.length + 1;
    try {
      const bytes = decompress(compressed, {
        maxOutputLength,
        chunkSize: Math.max(maxOutputLength, MIN_ZLIB_CHUNK_BYTES),
      });
      check(bytes.length === target.length, 'a page does not have the size that its header says');
      copyBytes(bytes, target);
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      // Brotli's codes start with ERR__ERROR, and those of them for a lack of memory go on with ALLOC.
      const isAboutData = /^(?:Z_(?:DATA|BUF)_ERROR|ERR_BUFFER_TOO_LARGE|ERR__ERROR_(?!ALLOC))/.test(code);
      throw isAboutData ? new DamageError(message) : error;
    }
  };
}

/** Checks a page's bytes, as they are stored, against the CRC-32 in its header. */
export async function verifyChecksum(bytes: Uint8Array, expected: number): Promise<void> {
  const { crc32, gzipSync } = await import('node:zlib');
  // Node has had `crc32` since 20.15. Before that, the same sum is found in the last eight bytes of gzip data.
  const actual = crc32 ? crc32(bytes) : gzipSync(bytes, { level: 0 }).subarray(-8).readUInt32LE();
  check(actual === expected >>> 0, 'a page does not match its checksum');
}
