/**
 * Leave for a reader to type a file from its first rows, and to check the rest in the pass that gives the batches.
 * Whoever offers it must be able to take back all that was done while it was open.
 */
export class Speculation {
  private state: 'offered' | 'open' | 'proved' = 'offered';

  get isOpen(): boolean {
    return this.state === 'open';
  }

  /** False if it was taken before. */
  take(): boolean {
    if (this.state !== 'offered') return false;
    this.state = 'open';
    return true;
  }

  /** Ends the work, to be done again without a guess, unless this holds. */
  require(holds: boolean): void {
    if (!holds) throw new Error('the first rows were no guide to the rest');
  }

  /** Every row has borne it out. */
  prove(): void {
    this.state = 'proved';
  }
}
