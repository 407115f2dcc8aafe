// Gives a leaf's entries in whole rows, wherever its pages end.
import type { LeafCursor } from './cursor.js';
import { assertValid } from './encodings.js';
import { copyEntries, type Entries, joinEntries, listOffsets, sliceEntries } from './entries.js';
import type { RowGroup } from './footer.js';

export interface LeafRows {
  /** The number of rows that `take` can give. */
  readonly ready: number;
  /** The mean bytes of dictionary text that a row refers to. */
  readonly sharedBytes: number;
  begin(group: RowGroup): void;
  /** Reads further when no row is ready. A long row may take several calls. */
  advance(rowsLeft: number): Promise<void>;
  take(rows: number): Entries;
}

export function leafRows(cursor: LeafCursor): LeafRows {
  return cursor.maxLevels.repetition > 0 ? new RepeatedRows(cursor) : new SingleRows(cursor);
}

/** For a leaf outside any list, where each entry is a row. */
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

/** For a leaf inside a list. A page's last row may continue in later pages, so it is copied and given separately. */
class RepeatedRows implements LeafRows {
  ready = 0;
  sharedBytes = 0;
  private completeRows!: Entries;
  /** Where each row of `completeRows` starts, and where the last ends. */
  private offsets: Int32Array = new Int32Array(1);
  private unfinished: Entries[] = [];
  /** The entries of the current page that follow the end of an unfinished row. */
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
    const from = this.offsets.length - 1 - this.ready;
    this.ready -= rows;
    return sliceEntries(this.completeRows, this.offsets[from], this.offsets[from + rows]);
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
      this.setReady(joinEntries(this.unfinished.splice(0), this.cursor.maxLevels));
  }

  private splitRows(entries: Entries): void {
    const { repetitions } = entries;
    assertValid(repetitions[0] === 0);
    const end = this.entriesLeft > 0 ? repetitions.lastIndexOf(0) : repetitions.length;
    if (this.entriesLeft > 0)
      this.unfinished.push(copyEntries(sliceEntries(entries, end, repetitions.length)));
    this.setReady(sliceEntries(entries, 0, end));
  }

  private setReady(entries: Entries): void {
    this.completeRows = entries;
    this.offsets = listOffsets(entries.repetitions, 1);
    this.ready = this.offsets.length - 1;
    this.sharedBytes = (this.cursor.sharedBytes * entries.values.length) / this.ready;
  }
}
