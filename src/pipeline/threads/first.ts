import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import type { Crew, LaneWriter } from '../../io/crew.js';
import { type Assignment, claim, Inbox, type Rendered } from './protocol.js';

/** The thread that writes the output, with the second one's slices in their turn. */
export class FirstThread implements Crew {
  readonly isSecond = false;
  readonly sharesRows: boolean;
  skippedRows = 0;
  private readonly nextSlice = new Int32Array(new SharedArrayBuffer(4));
  private readonly inbox = new Inbox();
  private worker: Worker | undefined;
  private hasSwapped = false;
  private write: LaneWriter | undefined;

  constructor(private readonly work: Omit<Assignment, 'nextSlice'>) {
    this.sharesRows = work.sharesRows;
  }

  start(): void {
    if (this.worker) return;
    const { Worker } = createRequire(import.meta.url)(
      'node:worker_threads',
    ) as typeof import('node:worker_threads');
    const workerData: Assignment = { ...this.work, nextSlice: this.nextSlice };
    this.worker = new Worker(new URL('./second-thread.cjs', import.meta.url), {
      workerData,
      execArgv: [],
      stdout: true,
      stderr: true,
    })
      .on('message', (message) => this.inbox.put(message))
      .on('error', () => {})
      .on('exit', () => this.inbox.close());
  }

  async swap<Findings>(own: Findings | undefined): Promise<Findings | undefined> {
    // A job surveys again only on the way to a warning, which the second thread has no part in.
    const isTrading = own !== undefined && !this.hasSwapped;
    this.hasSwapped = true;
    if (isTrading) this.worker?.postMessage(own);
    const other = isTrading ? await this.inbox.take<Findings>() : undefined;
    if (other === undefined || !this.sharesRows) await this.dismiss();
    return other;
  }

  async render(write: LaneWriter, loop: (write: LaneWriter) => Promise<void>): Promise<void> {
    this.write = write;
    await loop(write);
    void this.dismiss();
  }

  async takes(slice: number, rowCount: number): Promise<boolean> {
    if (!this.write || !this.worker || slice % 2 === 0 || claim(this.nextSlice, slice)) return true;
    const rendered = await this.inbox.take<Rendered>();
    if (!rendered) return true;
    const { buffer, pieces } = rendered;
    for (const [at, [lane, end]] of pieces.entries())
      await this.write(lane, [buffer.subarray(pieces[at - 1]?.[1] ?? 0, end)]);
    this.worker.postMessage(buffer, [buffer.buffer]);
    this.skippedRows += rowCount;
    return false;
  }

  async dismiss(): Promise<void> {
    await this.worker?.terminate();
  }
}
