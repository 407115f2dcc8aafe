// The thread that `FirstThread` starts. Any error ends it, and the first thread goes on alone.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { withRoom } from '../../frame/key-table.js';
import type { Crew, LaneWriter } from '../../io/crew.js';
import { writeJson } from '../../write/json.js';
import { withFrame } from '../run.js';
import { type Assignment, claim, Inbox, type Rendered } from './protocol.js';

/** The buffers go back and forth, so this is also how many slices it can be ahead. */
const BUFFER_COUNT = 2;
const FIRST_BUFFER_BYTES = 4 * 1024 * 1024;
const MOST_BUFFER_BYTES = 32 * 1024 * 1024;

const { job, output, sharesRows, nextSlice } = workerData as Assignment;
const port = parentPort as MessagePort;

class SecondThread implements Crew {
  readonly isSecond = true;
  readonly sharesRows = sharesRows;
  skippedRows = 0;
  isRendering = false;
  private readonly inbox = new Inbox();
  private unmadeBuffers = BUFFER_COUNT;
  private slice: { buffer: Rendered['buffer']; pieces: [number, number][] } | undefined;

  constructor() {
    port.on('message', (message) => this.inbox.put(message));
  }

  start(): void {}

  swap<Findings>(own: Findings | undefined): Promise<Findings | undefined> {
    if (own === undefined) throw new Error('this half is for the first thread to survey');
    port.postMessage(own);
    return this.inbox.take();
  }

  async render(_: LaneWriter, loop: (write: LaneWriter) => Promise<void>): Promise<void> {
    this.isRendering = true;
    await loop(async (lane, chunks) => this.keep(lane, chunks));
    this.send();
  }

  async takes(slice: number, rowCount: number): Promise<boolean> {
    if (!this.isRendering) return true;
    this.send();
    if (slice % 2 === 1 && claim(nextSlice, slice)) {
      const buffer =
        this.unmadeBuffers-- > 0
          ? new Uint8Array(FIRST_BUFFER_BYTES)
          : await this.inbox.take<Rendered['buffer']>();
      this.slice = { buffer: buffer as Rendered['buffer'], pieces: [] };
      return true;
    }
    this.skippedRows += rowCount;
    return false;
  }

  private keep(lane: number, chunks: Iterable<Uint8Array>): void {
    const { slice } = this;
    if (!slice) throw new Error('this input is not read in slices');
    let end = slice.pieces.at(-1)?.[1] ?? 0;
    for (const chunk of chunks) {
      if (end + chunk.length > MOST_BUFFER_BYTES) throw new Error('this slice is too large to hold');
      slice.buffer = withRoom(slice.buffer, end + chunk.length);
      slice.buffer.set(chunk, end);
      end += chunk.length;
    }
    slice.pieces.push([lane, end]);
  }

  private send(): void {
    if (this.slice) port.postMessage(this.slice satisfies Rendered, [this.slice.buffer.buffer]);
    this.slice = undefined;
  }
}

const crew = new SecondThread();

/** Until the rows are divided, the first thread meets the same warnings. */
function warn(): void {
  if (crew.isRendering) throw new Error('this slice is for the first thread to warn about');
}

void withFrame(job, { warn, crew }, false, async (frame) => {
  if (sharesRows) await writeJson(frame, { write: async () => {} }, output, warn, crew);
});
