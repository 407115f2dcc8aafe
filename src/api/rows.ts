// Rows as objects. V8's JSON parser builds objects of one shape faster than any loop that sets their properties,
// and it treats `__proto__` as an ordinary key, so the rows go by way of JSON Lines.
import type { Sink } from '../io/buffered-writer.js';
import type { Host, Job } from '../plan/job.js';
import { writeJob } from '../plan/write-job.js';
import type { OutputOptions } from '../write/options.js';
import { plainValue } from './results.js';

const [LINE_FEED, COMMA, OPENING_BRACKET, CLOSING_BRACKET] = Buffer.from('\n,[]');

/** All the rows. They can be taken back until the end, so a large file is usually read just once. */
export async function allRows(job: Job, options: OutputOptions, host: Host): Promise<unknown[]> {
  const rows: unknown[] = [];
  const sink = rowSink(async (parsed) => {
    for (const row of parsed) rows.push(row);
  });
  await writeJob(job, { ...options, to: 'jsonl' }, sink, {
    ...host,
    retract: async () => void rows.splice(0),
  });
  return rows;
}

/** The rows a few thousand at a time. The job waits while they are used, and ends if the loop is left. */
export async function* rowGroups(job: Job, host: Host): AsyncGenerator<unknown[]> {
  const { readable, writable } = new TransformStream<unknown[], unknown[]>();
  const writer = writable.getWriter();
  const writing = writeJob(
    job,
    { to: 'jsonl' },
    rowSink((rows) => writer.write(rows)),
    host,
  ).then(
    () => writer.close(),
    (error) => writer.abort(error),
  );
  // Once the loop has been left, the stream refuses to be closed as well, and nobody is there to be told.
  const ended = writing.catch(() => {});
  try {
    yield* readable;
  } finally {
    await ended;
  }
}

function rowSink(take: (rows: unknown[]) => Promise<void>): Sink {
  let unfinished: Uint8Array = new Uint8Array(0);
  return {
    async write(data): Promise<void> {
      // The line feeds become the punctuation of an array.
      const text = Buffer.concat([
        Uint8Array.of(OPENING_BRACKET),
        unfinished,
        typeof data === 'string' ? Buffer.from(data) : data,
      ]);
      const end = text.lastIndexOf(LINE_FEED);
      unfinished = text.subarray(Math.max(end, 0) + 1);
      if (end < 0) return;
      text[end] = CLOSING_BRACKET;
      for (let at = text.indexOf(LINE_FEED); at >= 0; at = text.indexOf(LINE_FEED, at)) text[at] = COMMA;
      await take(plainValue(text.subarray(0, end + 1)) as unknown[]);
    },
  };
}
