export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** A clean-up that waits on a network must not keep an interrupted run alive for longer than this. */
const MAX_CLEAN_UP_MS = 800;

type CleanUp = () => void | Promise<void>;
/** Takes what must run however the process ends, and returns a function that withdraws it. */
export type OnExit = (cleanUp: CleanUp) => () => void;

/**
 * Runs clean-ups when the process ends or is interrupted. A caught signal has to wait for the code that is running,
 * so signals are caught only while there is something to clean up.
 */
export class CleanUps {
  isInterrupted = false;
  private readonly pending = new Set<CleanUp>();

  readonly add: OnExit = (cleanUp) => {
    if (this.pending.size === 0) for (const signal of SIGNALS) process.on(signal, this.interrupt);
    this.pending.add(cleanUp);
    return () => {
      this.pending.delete(cleanUp);
      if (this.pending.size === 0) this.stopCatching();
    };
  };

  async run(): Promise<void> {
    const cleanUps = [...this.pending];
    this.pending.clear();
    this.stopCatching();
    await Promise.allSettled(cleanUps.map(async (cleanUp) => cleanUp()));
  }

  private stopCatching(): void {
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
  }

  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.isInterrupted = true;
    // Dying of the same signal is how a shell learns to stop its script too.
    const die = (): void => void process.kill(process.pid, signal);
    setTimeout(die, MAX_CLEAN_UP_MS);
    void this.run().then(die);
  };
}
