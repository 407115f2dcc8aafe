import { createGunzip, type Gunzip } from 'node:zlib';
import { DataError } from '../../errors/errors.js';
import { errorCode } from '../../io/system-errors.js';
import type { InputFile } from './source.js';
import { transformedFile } from './stream.js';

/** zlib fills a chunk on Node's thread pool while the parser works on the one before. */
const ZLIB_OPTIONS = { chunkSize: 1024 * 1024, readableHighWaterMark: 2 * 1024 * 1024 };

export function gunzipped(file: InputFile): InputFile {
  return transformedFile(file, 0, (chunks) =>
    gunzip(chunks, (fault) => {
      if (errorCode(fault) === 'Z_BUF_ERROR')
        return new DataError(`${file.name}: the gzip data is truncated (cut short)`);
      // The first header was checked when the file was identified, so a bad one is where a later member would start.
      if (fault.message === 'incorrect header check')
        return new DataError(
          `${file.name}: the gzip data is followed by bytes that are not gzip; pipe it in through gzip -dc to ignore them`,
        );
      return new DataError(`${file.name}: the gzip data is damaged (${fault.message})`);
    }),
  );
}

/** Decompresses every member, also those after the zero padding at which zlib stops. */
export async function* gunzip(
  chunks: AsyncIterable<Uint8Array>,
  describe: (fault: Error) => DataError,
): AsyncGenerator<Uint8Array> {
  const input = chunks[Symbol.asyncIterator]();
  for (let first = await afterPadding(new Uint8Array(0), input); first; ) {
    const zlib = createGunzip(ZLIB_OPTIONS);
    const feeding = feed(zlib, first, input).catch((error: Error) => void zlib.destroy(error));
    try {
      yield* zlib;
    } catch (error) {
      throw errorCode(error)?.startsWith('Z_') ? describe(error as Error) : error;
    }
    const unused = await feeding;
    first = unused && (await afterPadding(unused, input));
  }
}

/** Writes the input to zlib until either of them ends. Returns the bytes that zlib left unused. */
async function feed(
  zlib: Gunzip,
  first: Uint8Array,
  input: AsyncIterator<Uint8Array>,
): Promise<Uint8Array | undefined> {
  let written = 0;
  for (let chunk: Uint8Array | undefined = first; chunk; chunk = (await input.next()).value) {
    await new Promise((resolve) => zlib.write(chunk, resolve));
    written += chunk.length;
    if (zlib.bytesWritten < written) return chunk.subarray(zlib.bytesWritten - written);
  }
  zlib.end();
  return undefined;
}

/** The input from its next byte that is not zero to the end of that chunk, or undefined if there is none. */
async function afterPadding(
  first: Uint8Array,
  input: AsyncIterator<Uint8Array>,
): Promise<Uint8Array | undefined> {
  for (let chunk: Uint8Array | undefined = first; chunk; chunk = (await input.next()).value) {
    const start = chunk.findIndex((byte) => byte !== 0);
    if (start >= 0) return chunk.subarray(start);
  }
  return undefined;
}
