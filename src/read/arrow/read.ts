import { CompressionType } from 'apache-arrow/fb/Message_generated';
import type { Column } from '../../frame/column.js';
import { sliceBatch } from '../../frame/take.js';
import { loadZstd } from '../../io/zstd.js';
import { Kernel } from '../../wasm/kernel.js';
import { check, damaged } from '../columnar/damage.js';
import { pandasMetadata } from '../columnar/pandas.js';
import { BATCH_ROWS, columnarTable, type PlacedBatch } from '../columnar/table.js';
import type { ReadContext } from '../context.js';
import { type InputFile, readInto, type Source, withSource } from '../source/source.js';
import type { Table } from '../table.js';
import { openContainer, type Placed } from './containers.js';
import { BatchDecoder, type Body, fieldsOf } from './decoder.js';
import { type BatchMessage, type BufferRange, CUT_SHORT, inBodyOrder } from './message.js';

/** Reading over a gap this small is quicker than starting another read. */
const MAX_GAP_BYTES = 4096;

export async function openArrow(files: readonly InputFile[], context: ReadContext): Promise<Table[]> {
  // The files are read one after another, so they share a kernel.
  let kernel: Kernel | undefined;
  const sharedKernel = (): Kernel => {
    kernel ??= new Kernel('cells');
    return kernel;
  };
  const tables: Table[] = [];
  for (const file of files) {
    try {
      tables.push(await openFile(file, sharedKernel, context));
    } catch (error) {
      throw damaged(file.name, 'Arrow', error);
    }
  }
  return tables;
}

async function openFile(
  file: InputFile,
  sharedKernel: () => Kernel,
  { singlePass, warn }: ReadContext,
): Promise<Table> {
  const { isFile, schema, messages } = await withSource(file, (source) => openContainer(source, file.name));

  async function countRows(source: Source): Promise<number> {
    let count = 0;
    for await (const { header, dictionary } of messages(source)) count += dictionary ? 0 : header.length;
    return count;
  }

  async function* batches(positions: readonly number[]): AsyncGenerator<PlacedBatch> {
    const source = file.open(isFile ? 'random' : singlePass ? 'final' : 'forward');
    try {
      const kernel = sharedKernel();
      const decoder = new BatchDecoder(schema, positions);
      let firstRow = 0;
      for await (const message of messages(source)) {
        kernel.clear();
        const { length, columns } = decoder.decode(
          message,
          await readBody(source, message, decoder.buffersOf(message), kernel),
        );
        const recordBatch = { length, columns: columns.map((column) => hostedIn(kernel, column)) };
        const batchScope = kernel.beginScope();
        for (let from = 0; from < length; from += BATCH_ROWS) {
          yield { ...sliceBatch(recordBatch, from, from + BATCH_ROWS), firstRow: firstRow + from };
          batchScope.clear();
        }
        firstRow += length;
      }
    } catch (error) {
      throw damaged(file.name, 'Arrow', error);
    } finally {
      source.close();
    }
  }

  return columnarTable(
    {
      name: file.name,
      fields: fieldsOf(schema),
      pandas: pandasMetadata(schema.metadata.get('pandas')),
      repeatable: !singlePass,
      rowCount: () => withSource(file, countRows),
      batches,
    },
    warn,
  );
}

/**
 * Reads some buffers of a body into the kernel, where the steps and the writer use them without a copy. The memory
 * for the other buffers is never touched, so it costs nothing.
 */
async function readBody(
  source: Source,
  message: Placed<BatchMessage>,
  buffers: readonly BufferRange[],
  kernel: Kernel,
): Promise<Body> {
  const { header, bodyStart, bodyLength } = message;
  const allocate = (size: number): Buffer => kernel.bytes(kernel.allocate(size), size);
  const bytes = allocate(bodyLength);
  // The last byte is always read, to notice a body that is cut short in a column that is not wanted.
  const lastByte = { offset: bodyLength - 1, length: Math.min(bodyLength, 1) };
  for (const { start, end } of merged([...buffers, lastByte]))
    check((await readInto(source, bytes.subarray(start, end), bodyStart + start)) === end - start, CUT_SHORT);
  return {
    bytes,
    allocate,
    decompressZstd: header.codec === CompressionType.ZSTD ? await loadZstd() : undefined,
  };
}

function merged(buffers: readonly BufferRange[]): { start: number; end: number }[] {
  const reads: { start: number; end: number }[] = [];
  for (const { offset, length } of inBodyOrder(buffers)) {
    const last = reads.at(-1);
    if (last && offset <= last.end + MAX_GAP_BYTES) last.end = Math.max(last.end, offset + length);
    else reads.push({ start: offset, end: offset + length });
  }
  return reads;
}

/** Marks a column as borrowing the kernel's memory. A dictionary's text is copied there once for a record batch. */
function hostedIn(kernel: Kernel, column: Column): Column {
  if (column.layout === 'struct')
    return { ...column, children: column.children.map((child) => hostedIn(kernel, child)) };
  if (column.layout === 'list') return { ...column, items: hostedIn(kernel, column.items) };
  if (column.layout === 'fixed') return { ...column, kernel };
  return { ...column, kernel, bytes: kernel.bytes(kernel.locate(column.bytes), column.bytes.length) };
}
