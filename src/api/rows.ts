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

/** The job waits at each group of rows until `resume` or `stop` is called. */
interface Handover {
  readonly rows: unknown[];
  resume(): void;
  stop(reason: Error): void;
}

/** The rows a few thousand at a time. Leaving the loop makes the job's write fail, which closes its input. */
export async function* rowGroups(job: Job, host: Host): AsyncGenerator<unknown[]> {
  let waiter: { resolve(next?: Handover): void; reject(error: unknown): void };
  const nextHandover = (): Promise<Handover | undefined> =>
    new Promise((resolve, reject) => {
      waiter = { resolve, reject };
    });
  let next = nextHandover();
  const sink = rowSink((rows) => new Promise((resume, stop) => waiter.resolve({ rows, resume, stop })));
  const ended = writeJob(job, { to: 'jsonl' }, sink, host).then(
    () => waiter.resolve(),
    (error) => waiter.reject(error),
  );
  let handover = await next;
  try {
    while (handover) {
      yield handover.rows;
      next = nextHandover();
      handover.resume();
      handover = await next;
    }
  } finally {
    handover?.stop(new Error('the loop over the rows was left'));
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
