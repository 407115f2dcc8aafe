import { close, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataError } from '../errors/errors.js';
import { copyBytes } from '../wasm/copy.js';
import { BufferedWriter, descriptorDrain, type Sink } from './buffered-writer.js';
import { explained } from './system-errors.js';

const PAGE_BYTES = 1024 * 1024;
/** A file is quicker than fresh memory, so the later pages are only for where none can be made. */
const MIN_PAGES = 2;
const MAX_PAGES = 16;

/** A name that nothing else in the folder will have. */
export function temporaryName(): string {
  return `.todict-${Math.random().toString(36).slice(2)}.tmp`;
}

/**
 * Bytes set aside to be read back: the first in memory, the rest in a private file. The file is unlinked as soon
 * as it is open, so no way of exiting can leave it behind.
 */
export class Spool implements Sink {
  size = 0;
  private readonly pages: Buffer[] = [];
  private file: { descriptor: number; writer: BufferedWriter } | undefined;

  async write(data: Uint8Array | string): Promise<void> {
    const rest = this.fillPages(typeof data === 'string' ? Buffer.from(data) : data);
    await this.file?.writer.write(rest);
  }

  async writeBorrowed(bytes: Uint8Array): Promise<void> {
    const rest = this.fillPages(bytes);
    await this.file?.writer.writeBorrowed(rest);
  }

  /** Returns the bytes that must go to the file instead. */
  private fillPages(bytes: Uint8Array): Uint8Array {
    let rest = bytes;
    while (rest.length > 0 && !this.file) {
      const at = this.size % PAGE_BYTES;
      if (at === 0 && this.movesToFile()) break;
      if (at === 0) this.pages.push(Buffer.allocUnsafeSlow(PAGE_BYTES));
      const count = copyBytes(rest.subarray(0, PAGE_BYTES - at), this.pages[this.pages.length - 1], at);
      this.size += count;
      rest = rest.subarray(count);
    }
    this.size += rest.length;
    return rest;
  }

  /** Must come between `write` and `read`. */
  async flush(): Promise<void> {
    await this.file?.writer.flush();
  }

  /** Fills `target`, which must not reach past the end. */
  read(target: Uint8Array, position: number): void {
    const inMemory = this.pages.length * PAGE_BYTES;
    for (let done = 0; done < target.length; ) {
      const at = position + done;
      const rest = target.subarray(done);
      const count =
        this.file && at >= inMemory
          ? readSync(this.file.descriptor, rest, 0, rest.length, at - inMemory)
          : copyBytes(
              this.pages[Math.floor(at / PAGE_BYTES)].subarray(at % PAGE_BYTES).subarray(0, rest.length),
              rest,
            );
      if (count === 0) throw new DataError('a temporary file was cut short');
      done += count;
    }
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    this.pages.length = 0;
    // Freeing a large file takes a while, which need not be the main thread's.
    void file?.writer.abandon().then(() => close(file.descriptor, () => {}));
  }

  private movesToFile(): boolean {
    if (this.pages.length < MIN_PAGES) return false;
    try {
      this.file = openFile();
    } catch (error) {
      if (this.pages.length === MAX_PAGES) throw error;
    }
    return this.file !== undefined;
  }
}

function openFile(): { descriptor: number; writer: BufferedWriter } {
  const explain = (error: unknown): unknown =>
    explained(error, `cannot write a temporary file in ${tmpdir()}`, '; TMPDIR names another folder');
  try {
    const path = join(tmpdir(), temporaryName());
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return { descriptor, writer: new BufferedWriter(descriptorDrain(descriptor, explain)) };
  } catch (error) {
    throw explain(error);
  }
}
