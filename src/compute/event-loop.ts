const INTERVAL_MS = 100;

let lastTurn = 0;

/** Lets signal handlers and timers run, if they have had to wait for a while. Awaiting a promise alone does not. */
export async function yieldToEventLoop(): Promise<void> {
  if (Math.abs(Date.now() - lastTurn) < INTERVAL_MS) return;
  await new Promise((resolve) => setImmediate(resolve));
  lastTurn = Date.now();
}
