import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { DataError } from '../../errors/errors.js';
import { errorCode } from '../../io/system-errors.js';
import type { InputFile } from './source.js';
import { transformedFile } from './stream.js';

const CHUNK_BYTES = 256 * 1024;

export function gunzipped(part: InputFile): InputFile {
  return transformedFile(part, 0, async function* (chunks): AsyncIterable<Uint8Array> {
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
