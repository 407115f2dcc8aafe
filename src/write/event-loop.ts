// Node handles a signal only between two turns of its event loop. Reading a spill file and writing to a terminal are
// both synchronous, so a loop that does nothing else has to give the event loop a turn, or Ctrl-C is ignored.

const MAX_BUSY_MS = 50;

let lastTurn = Date.now();

export async function nextTurn(): Promise<void> {
  await new Promise((resolve) => setImmediate(resolve));
  lastTurn = Date.now();
}

/** Waits for the next turn, unless there was one a moment ago. */
export async function yieldIfBusy(): Promise<void> {
  if (Math.abs(Date.now() - lastTurn) >= MAX_BUSY_MS) await nextTurn();
}
