import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode } from '../../io/system-errors.js';
import { DataError } from '../../errors/errors.js';
import type { Part } from './source.js';
import { transformedPart } from './stream.js';

const CHUNK_BYTES = 256 * 1024;

export function gunzipped(part: Part): Part {
  return transformedPart(part, 0, async function* (chunks): AsyncIterable<Uint8Array> {
    try {
      yield* pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    } catch (error) {
      if (!errorCode(error)?.startsWith('Z_')) throw error;
      const fault =
        errorCode(error) === 'Z_BUF_ERROR' ? 'is truncated' : `is damaged (${(error as Error).message})`;
      throw new DataError(`${part.name}: the gzip data ${fault}`);
    }
  });
}
