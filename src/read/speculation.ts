/** The first rows were no guide to the rest, so the work must be done again in two passes. */
export class SpeculationFailed extends Error {}

/**
 * Permission for a reader to type a file from its first rows, and to check the rest in the pass that gives the
 * batches. Whoever offers it must be able to take back all that was done while it was open.
 */
export class Speculation {
  private state: 'offered' | 'open' | 'proved' = 'offered';

  get isOpen(): boolean {
    return this.state === 'open';
  }

  /** Returns false if it was taken before. */
  take(): boolean {
    if (this.state !== 'offered') return false;
    this.state = 'open';
    return true;
  }

  require(holds: boolean): void {
    if (!holds) throw new SpeculationFailed();
  }

  /** Records that every row has the types of the first ones. */
  prove(): void {
    this.state = 'proved';
  }
}
