import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataError, UsageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { errorCode } from '../io/system-errors.js';
import { Arena } from '../wasm/arena.js';
import { type CliOptions, parseArguments } from './arguments.js';
import { runCommand } from './command.js';
import { openDestination } from './destination.js';
import { collectIfNearlyDue } from './exit.js';
import { isTerminal, STDIN, tell } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const tidyings: (() => void | Promise<void>)[] = [];
let isInterrupted = false;

async function main(): Promise<number> {
  const invocation = parseArguments(process.argv.slice(2));
  const { cli, inputs } = invocation;
  const text = await textAskedFor(cli);
  if (text) await openDestination(undefined, onExit).drain(Buffer.from(text));
  else if (inputs.length === 0 && isTerminal(STDIN)) {
    tell((await import('./help.js')).shortHelp());
    return 2;
  } else await runCommand(invocation, onExit);
  return 0;
}

async function textAskedFor({ help, version, completion }: CliOptions): Promise<string | undefined> {
  if (help) return (await import('./help.js')).help();
  if (!version) return completion && (await import('./completion.js')).completionScript(completion);
  return `${JSON.parse(readFileSync(join(import.meta.dirname, '../package.json'), 'utf8')).version}\n`;
}

/** Signals are caught only when there is something to tidy, since a caught one has to wait for the code that is running. */
function onExit(tidy: () => void | Promise<void>): void {
  if (tidyings.push(tidy) > 1) return;
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      isInterrupted = true;
      // Dying of the same signal is how a shell learns to stop its script too.
      void tidyUp().then(() => process.kill(process.pid, signal));
    });
  }
}

async function tidyUp(): Promise<void> {
  await Promise.allSettled(tidyings.splice(0).map(async (tidy) => tidy()));
}

/** The one place where an error becomes a message and a status. */
async function fail(error: unknown): Promise<number> {
  await tidyUp();
  const readerWentAway = error instanceof DataError && errorCode(error.cause) === 'EPIPE';
  if (readerWentAway || isInterrupted) return 0;
  const isExpected = error instanceof DataError || error instanceof UsageError;
  const message = isExpected
    ? error.message
    : `failed unexpectedly: ${visible(error instanceof Error ? error.message : String(error))}`;
  // A mistyped Spark address is taken for a file's name, and would show its token.
  tell(`todict: ${message.replace(/;token=[^;\s]*/gi, ';token=***')}\n`);
  return error instanceof UsageError ? 2 : 1;
}

Arena.poisonsFreedMemory = process.env.TODICT_POISON_MEMORY === '1';
process.on('exit', collectIfNearlyDue);
process.on('uncaughtException', (error) => void fail(error).then((status) => process.exit(status)));

void main()
  .catch(fail)
  .then(async (status) => {
    await tidyUp();
    process.exitCode = status;
    // All output has been written, and tearing Node down is a twentieth of a short run. A Windows console may
    // still be taking a warning, and an interrupted run is about to die of its signal.
    if (process.platform !== 'win32' && !isInterrupted) process.exit();
  });
