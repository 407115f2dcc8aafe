import type { OnExit } from './signals.js';
import { tell } from './terminal.js';

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const TRICKLE_BYTES = 100_000;
const CLEAR_LINE = '\r\x1b[K';

/** A line on the terminal that says how far long work has come. */
export class Progress {
  bytesRead = 0;
  private bytesWritten = 0;
  private lastTrickle = 0;
  private timer: NodeJS.Timeout | undefined;
  private isShown = false;

  /** Given `onExit`, it also clears the line when a signal comes. */
  start(onExit?: OnExit): void {
    const began = Date.now();
    const size = (bytes: number): string =>
      bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(0)} MB`;
    this.timer = setInterval(() => {
      const elapsed = Date.now() - began;
      if (elapsed < QUIET_MS || Date.now() - this.lastTrickle < QUIET_MS) return;
      if (!this.isShown) onExit?.(() => this.stop());
      tell(
        `${CLEAR_LINE}todict: read ${size(this.bytesRead)}, wrote ${size(this.bytesWritten)}, ${Math.floor(elapsed / 1000)} s`,
      );
      this.isShown = true;
    }, REDRAW_MS).unref();
  }

  /** A trickle of output may reach this same terminal through a pipe, so the line keeps out of its way. */
  wrote(bytes: number, toPipe: boolean): void {
    this.bytesWritten += bytes;
    if (!toPipe || this.bytesWritten > TRICKLE_BYTES) return;
    this.lastTrickle = Date.now();
    this.clear();
  }

  /** Makes way for a message. The line comes back. */
  clear(): void {
    if (this.isShown) tell(CLEAR_LINE);
    this.isShown = false;
  }

  stop(): void {
    if (this.timer) clearInterval(this.timer);
    this.clear();
  }
}
