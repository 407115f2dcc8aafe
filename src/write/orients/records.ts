import type { Document } from './document.js';

export async function writeRecords(document: Document): Promise<void> {
  await document.sink.write('[');
  await document.writeRows((batch) => document.record(batch));
  await document.sink.write(']');
}

export async function writeValues(document: Document): Promise<void> {
  await document.sink.write('[');
  await document.writeRows((batch) => document.tuple(batch));
  await document.sink.write(']');
}

export async function writeLines(document: Document): Promise<void> {
  for await (const batch of document.batches()) {
    await document.encoder.write([[...document.record(batch), '\n']], batch.length, document.sink);
  }
}

/** The frame has one row at most. */
export async function writeFirst(document: Document): Promise<void> {
  // Held back, so that nothing complete is printed if the input then fails.
  let first: Uint8Array | string = 'null';
  for await (const batch of document.batches()) {
    for (const chunk of document.encoder.chunks(document.record(batch), 1)) first = Buffer.from(chunk);
  }
  await document.sink.write(first);
}
