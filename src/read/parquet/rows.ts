// Hands out a leaf's entries by whole rows.
import type { LeafCursor } from './cursor.js';
import { copyEntries, type Entries, joinEntries, listEdges, sliceEntries } from './entries.js';
import type { RowGroup } from './footer.js';
import { assertValid } from './pages.js';

export interface LeafRows {
  /** The rows that `take` can give. */
  readonly ready: number;
  /** What a row takes, once it is written, of the texts that rows share. */
  readonly sharedBytes: number;
  begin(group: RowGroup): void;
  /** Reads on when no row is ready, which may take several calls. */
  advance(rowsLeft: number): Promise<void>;
  take(rows: number): Entries;
}

export function leafRows(cursor: LeafCursor): LeafRows {
  return cursor.depth.repeated > 0 ? new RepeatedRows(cursor) : new SingleRows(cursor);
}

/** Each entry is a row. */
class SingleRows implements LeafRows {
  ready = 0;
  sharedBytes = 0;
  private page!: Entries;

  constructor(private readonly cursor: LeafCursor) {}

  begin(group: RowGroup): void {
    this.cursor.begin(group);
  }

  async advance(rowsLeft: number): Promise<void> {
    this.page = await this.cursor.nextPage(rowsLeft);
    this.ready = this.page.values.length;
    this.sharedBytes = this.cursor.sharedBytes;
  }

  take(rows: number): Entries {
    const from = this.page.values.length - this.ready;
    this.ready -= rows;
    return sliceEntries(this.page, from, from + rows);
  }
}

/** A page's last row may go on in the next ones, so it is copied, and later given on its own. */
class RepeatedRows implements LeafRows {
  ready = 0;
  sharedBytes = 0;
  private whole!: Entries;
  /** Where each row of `whole` starts, and where the last ends. */
  private edges: Int32Array = new Int32Array(1);
  private unfinished: Entries[] = [];
  /** What the page has after the end of an unfinished row. */
  private rest: Entries | undefined;
  private entriesLeft = 0;

  constructor(private readonly cursor: LeafCursor) {}

  begin(group: RowGroup): void {
    this.cursor.begin(group);
    this.entriesLeft = this.cursor.entryCount;
  }

  async advance(rowsLeft: number): Promise<void> {
    const entries = this.rest ?? (await this.nextPage());
    this.rest = undefined;
    if (this.unfinished.length > 0) this.finishRow(entries);
    else this.splitRows(entries);
    const hasMore = this.entriesLeft > 0 || this.rest !== undefined;
    assertValid(this.ready + Number(hasMore) <= rowsLeft);
  }

  take(rows: number): Entries {
    const from = this.edges.length - 1 - this.ready;
    this.ready -= rows;
    return sliceEntries(this.whole, this.edges[from], this.edges[from + rows]);
  }

  private async nextPage(): Promise<Entries> {
    const page = await this.cursor.nextPage(this.entriesLeft);
    this.entriesLeft -= page.values.length;
    return page;
  }

  private finishRow(entries: Entries): void {
    const { length } = entries.values;
    const next = entries.repetitions.indexOf(0);
    if (next !== 0) this.unfinished.push(copyEntries(sliceEntries(entries, 0, next < 0 ? length : next)));
    if (next >= 0) this.rest = sliceEntries(entries, next, length);
    if (next >= 0 || this.entriesLeft === 0)
      this.offer(joinEntries(this.unfinished.splice(0), this.cursor.depth));
  }

  private splitRows(entries: Entries): void {
    const { repetitions } = entries;
    assertValid(repetitions[0] === 0);
    const end = this.entriesLeft > 0 ? repetitions.lastIndexOf(0) : repetitions.length;
    if (this.entriesLeft > 0)
      this.unfinished.push(copyEntries(sliceEntries(entries, end, repetitions.length)));
    this.offer(sliceEntries(entries, 0, end));
  }

  private offer(whole: Entries): void {
    this.whole = whole;
    this.edges = listEdges(whole.repetitions, 1);
    this.ready = this.edges.length - 1;
    this.sharedBytes = (this.cursor.sharedBytes * whole.values.length) / this.ready;
  }
}
