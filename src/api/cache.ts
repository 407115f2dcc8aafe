import type { Owned } from '../frame/column.js';
import { type Batch, type Frame, rowPlace } from '../frame/frame.js';
import { copyBatch } from '../frame/take.js';
import { checkJob } from '../options/conflicts.js';
import { type Job, openFrame, withFrame } from '../plan/job.js';
import { tableOf } from '../read/table.js';

/** A batch, and where its rows came from. All the rows of a batch come from one file. */
interface KeptBatch {
  readonly batch: Owned<Batch>;
  readonly firstRow: number;
  /** A row's place is this text and then its number. */
  readonly prefix: string;
  readonly rowNumbers: Float64Array;
}

/** A job that reads the result of another from memory, once that has been run. */
export function cached(job: Job): Job {
  let loading: Promise<Frame> | undefined;
  return {
    options: {},
    stages: [],
    async source({ warn }) {
      checkJob(job);
      loading ??= withFrame(openFrame(job, { warn }, { needsTypes: true }), inMemory);
      // A failure is not kept, so that the next result tries again.
      loading.catch(() => (loading = undefined));
      return tableOf(await loading);
    },
  };
}

async function inMemory(frame: Frame): Promise<Frame> {
  const kept: KeptBatch[] = [];
  let firstRow = 0;
  for await (const batch of frame.batches()) {
    const prefix = rowPlace(frame, firstRow).replace(/\d+$/, '');
    const rowNumbers = new Float64Array(batch.length).map((_, row) =>
      Number(rowPlace(frame, firstRow + row).slice(prefix.length)),
    );
    kept.push({ batch: copyBatch(batch), firstRow, prefix, rowNumbers });
    firstRow += batch.length;
  }
  return {
    ...frame,
    repeatable: true,
    origin(row: number): string {
      const { prefix, rowNumbers, firstRow } = kept.findLast((other) => other.firstRow <= row) as KeptBatch;
      return prefix + rowNumbers[row - firstRow];
    },
    async *batches(): AsyncIterable<Batch> {
      for (const { batch } of kept) yield batch;
    },
  };
}
