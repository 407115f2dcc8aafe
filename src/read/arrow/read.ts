import type { FileHandle } from 'node:fs/promises';
import * as arrow from 'apache-arrow';
import { DataError } from '../../errors/errors.js';
import { columnarTable, damaged, type PlacedBatch } from '../columnar/table.js';
import type { ReadContext } from '../context.js';
import { chunksOf, type InputFile, readBytes, readInto, type Source, withSource } from '../source/source.js';
import type { Table } from '../table.js';
import { batchReader, fieldsOf } from './ipc.js';

const FILE_MAGIC = 'ARROW1';

export async function openArrow(parts: readonly InputFile[], options: ReadContext): Promise<Table[]> {
  const tables: Table[] = [];
  for (const part of parts) {
    tables.push(
      await openFile(part, options).catch((error) => {
        throw damaged(part.name, 'Arrow', error);
      }),
    );
  }
  return tables;
}

async function openFile(part: InputFile, { singlePass, warn }: ReadContext): Promise<Table> {
  const isFile =
    (await withSource(part, (source) => readBytes(source, 0, FILE_MAGIC.length))).toString() === FILE_MAGIC;
  const open = async (source: Source): Promise<arrow.RecordBatchReader> =>
    (
      await (isFile
        ? arrow.RecordBatchReader.from(await asFileHandle(source, part))
        : arrow.RecordBatchReader.from(chunksOf(source)))
    ).open();
  const schema = await withSource(part, async (source) => (await open(source)).schema);
  if (!schema) throw new Error('there is no schema');

  async function* batches(positions: readonly number[]): AsyncGenerator<PlacedBatch> {
    const source = part.open(isFile ? 'random' : singlePass ? 'final' : 'forward');
    try {
      const read = batchReader(schema, positions);
      let firstRow = 0;
      for await (const recordBatch of recordBatchesOf(await open(source))) {
        for (const batch of read(recordBatch)) {
          yield { ...batch, firstRow };
          firstRow += batch.length;
        }
      }
    } catch (error) {
      throw damaged(part.name, 'Arrow', error);
    } finally {
      source.close();
    }
  }
  return columnarTable(
    {
      name: part.name,
      fields: fieldsOf(schema),
      pandas: schema.metadata.get('pandas'),
      repeatable: !singlePass,
      batches,
    },
    warn,
  );
}

/** Left to iterate over a damaged file, apache-arrow may stop early in silence, or never stop. */
async function* recordBatchesOf(reader: arrow.RecordBatchReader): AsyncGenerator<arrow.RecordBatch> {
  if (!reader.isFile()) return yield* reader;
  for (let at = 0; at < reader.numRecordBatches; at++) {
    const batch = await reader.readRecordBatch(at);
    if (!batch) throw new Error('a batch that the footer lists is not there');
    yield batch;
  }
}

/** apache-arrow reads a file at random only through something that looks like one of Node's handles. */
async function asFileHandle(source: Source, part: InputFile): Promise<FileHandle> {
  const size = await source.size();
  if (
    size <= 2 * FILE_MAGIC.length ||
    (await readBytes(source, size - FILE_MAGIC.length, FILE_MAGIC.length)).toString() !== FILE_MAGIC
  ) {
    throw new DataError(
      `${part.name}: the Arrow file has no footer, so it is cut short or still being written`,
    );
  }
  const read = async (
    buffer: Uint8Array,
    offset: number,
    length: number,
    position: number,
  ): Promise<{ buffer: Uint8Array; bytesRead: number }> => {
    const bytesRead =
      position < 0 ? 0 : await readInto(source, buffer.subarray(offset, offset + length), position);
    if (bytesRead < length) throw new Error('a block lies outside the file');
    return { buffer, bytesRead };
  };
  return { fd: 0, stat: async () => ({ size }), read, close: async () => {} } as unknown as FileHandle;
}
