import * as arrow from 'apache-arrow';
import type { Warn } from '../../errors/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { Sink } from '../../io/buffered-writer.js';
import { arrowSchema, recordBatch } from './record-batches.js';
import { storable } from './storable.js';

/** Keeps what an Arrow writer writes, so that it can be taken after each batch. */
class ChunkCollector extends arrow.AsyncByteQueue {
  private readonly chunks: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.chunks.push(chunk);
  }

  async moveTo(sink: Sink): Promise<void> {
    for (const chunk of this.chunks.splice(0)) await sink.write(chunk);
  }
}

/** Writes Arrow IPC in the file format, also called Feather, or else in the stream format. */
export async function writeArrow(given: Frame, sink: Sink, asFile: boolean, warn: Warn): Promise<void> {
  const frame = await storable(given, 'arrow', warn);
  const schema = arrowSchema(frame);
  const collector = new ChunkCollector();
  const writer = (asFile ? new arrow.RecordBatchFileWriter() : new arrow.RecordBatchStreamWriter()).reset(
    collector,
    schema,
  );
  for await (const batch of frame.batches()) {
    writer.write(recordBatch(schema, batch));
    await collector.moveTo(sink);
  }
  writer.finish();
  await collector.moveTo(sink);
}
