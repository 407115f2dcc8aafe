import type { OrientContext } from './context.js';

export async function writeRecords(context: OrientContext): Promise<void> {
  await context.sink.write('[');
  await context.writeRows((batch) => context.record(batch));
  await context.sink.write(']');
}

export async function writeValues(context: OrientContext): Promise<void> {
  await context.sink.write('[');
  await context.writeRows((batch) => context.array(batch));
  await context.sink.write(']');
}

export async function writeLines(context: OrientContext): Promise<void> {
  for await (const batch of context.batches()) {
    await context.encoder.write([[...context.record(batch), '\n']], batch.length, context.sink);
  }
}

/** Writes the only row of a frame, or null if it has none. */
export async function writeFirst(context: OrientContext): Promise<void> {
  // The row is held back until the input ends, so that a failure never leaves a complete document.
  let first: Uint8Array | string = 'null';
  for await (const batch of context.batches()) {
    for (const chunk of context.encoder.chunks(context.record(batch), 1)) first = Buffer.from(chunk);
  }
  await context.sink.write(first);
}
