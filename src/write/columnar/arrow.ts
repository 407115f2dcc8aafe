import * as arrow from 'apache-arrow';
import type { Warn } from '../../errors/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { Sink } from '../../io/buffered-writer.js';
import { arrowSchema, recordBatch } from './record-batches.js';
import { storable } from './storable.js';

/** Keeps what an Arrow writer writes, so that it can be taken after each batch. */
class Gatherer extends arrow.AsyncByteQueue {
  readonly chunks: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.chunks.push(chunk);
  }
}

/** Arrow IPC: the file format, also called Feather, or else the stream format. */
export async function writeArrow(given: Frame, sink: Sink, asFile: boolean, warn: Warn): Promise<void> {
  const frame = await storable(given, 'arrow', warn);
  const schema = arrowSchema(frame);
  const gatherer = new Gatherer();
  const writer = (asFile ? new arrow.RecordBatchFileWriter() : new arrow.RecordBatchStreamWriter()).reset(
    gatherer,
    schema,
  );
  for await (const batch of frame.batches()) {
    writer.write(recordBatch(schema, batch));
    await sink.write(Buffer.concat(gatherer.chunks.splice(0)));
  }
  writer.finish();
  await sink.write(Buffer.concat(gatherer.chunks));
}
