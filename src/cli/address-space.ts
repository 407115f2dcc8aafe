// V8 reserves 10 GB of address space for each WebAssembly memory, so that it needs no bounds checks. Under
// `ulimit -v`, which is common on clusters, the command restarts Node with a flag that turns this off.
import { existsSync, readFileSync } from 'node:fs';
import { SIGNALS } from './signals.js';

const LIMITS = '/proc/self/limits';
const NODE_FLAG = '--disable-wasm-trap-handler';
/** Above this there is room for more memories than a run makes. */
const AMPLE_BYTES = 2 ** 40;

/** The limit in bytes, which is infinite if there is none. */
export function addressSpaceLimit(): number {
  const limit = existsSync(LIMITS)
    ? /^Max address space +(\d+)/m.exec(readFileSync(LIMITS, 'latin1'))?.[1]
    : undefined;
  return limit === undefined ? Number.POSITIVE_INFINITY : Number(limit);
}

export function needsRestart(limit: number): boolean {
  return (
    limit < AMPLE_BYTES &&
    !process.execArgv.includes(NODE_FLAG) &&
    process.allowedNodeEnvironmentFlags.has(NODE_FLAG)
  );
}

/** Runs the same command with the flag, and ends as that does. */
export async function restart(): Promise<number> {
  const { spawn } = await import('node:child_process');
  const words = process.argv.slice(1);
  // An input such as /dev/fd/63 needs its descriptor, which a child does not get unasked.
  const stdio: (number | undefined)[] = [0, 1, 2];
  for (const [path, digits] of words.join(' ').matchAll(/\/(?:dev|proc\/self)\/fd\/(\d+)/g))
    if (existsSync(path)) stdio[Number(digits)] = Number(digits);

  const child = spawn(process.execPath, [...process.execArgv, NODE_FLAG, ...words], {
    stdio: Array.from(stdio, (descriptor) => descriptor ?? 'ignore'),
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (status, fatalSignal) => {
      for (const signal of SIGNALS) process.off(signal, forward);
      if (fatalSignal) process.kill(process.pid, fatalSignal);
      resolve(status ?? 1);
    });
  });
}
