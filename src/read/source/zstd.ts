import { DataError } from '../../errors/errors.js';
import { decompressZstdStream, ZstdError } from '../../io/zstd.js';
import type { InputFile } from './source.js';
import { transformedFile } from './stream.js';

export function unzstd(file: InputFile): InputFile {
  return transformedFile(file, 0, async function* (chunks): AsyncIterable<Uint8Array> {
    try {
      yield* decompressZstdStream(chunks);
    } catch (error) {
      throw error instanceof ZstdError
        ? new DataError(`${file.name}: ${error.message}`, { cause: error })
        : error;
    }
  });
}
