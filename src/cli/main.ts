import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataError, UsageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { errorCode } from '../io/system-errors.js';
import { Arena } from '../wasm/arena.js';
import { addressSpaceLimit, needsRestart, restart } from './address-space.js';
import { parseArguments } from './arguments.js';
import { runCommand } from './command.js';
import { completionScript } from './completion.js';
import { standardOutput } from './destination.js';
import { collectIfNearlyDue } from './exit.js';
import type { CliOptions } from './flags.js';
import { help, shortHelp } from './help.js';
import { CleanUps } from './signals.js';
import { isTerminal, STDIN, tell } from './terminal.js';

const cleanUps = new CleanUps();

/** Returns the exit status. */
async function main(): Promise<number> {
  const invocation = parseArguments(process.argv.slice(2));
  const text = textAskedFor(invocation.cli);
  if (text) {
    await standardOutput().drain(Buffer.from(text));
    return 0;
  }
  if (invocation.paths.length === 0 && isTerminal(STDIN)) {
    tell(shortHelp());
    return 2;
  }
  Arena.poisonsFreedMemory = process.env.TODICT_POISON_MEMORY === '1';
  Arena.addressSpaceLimit = addressSpaceLimit();
  if (needsRestart(Arena.addressSpaceLimit)) return restart();
  await runCommand(invocation, cleanUps.add);
  return 0;
}

function textAskedFor(cli: CliOptions): string | undefined {
  if (cli.help) return help();
  if (!cli.version) return cli.completion && completionScript(cli.completion);
  return `${JSON.parse(readFileSync(join(import.meta.dirname, '../package.json'), 'utf8')).version}\n`;
}

/** The one place where an error becomes a message and a status. */
async function fail(error: unknown): Promise<number> {
  await cleanUps.run();
  const readerWentAway = error instanceof DataError && errorCode(error.cause) === 'EPIPE';
  if (readerWentAway || cleanUps.isInterrupted) return 0;
  const isExpected = error instanceof DataError || error instanceof UsageError;
  const message = isExpected
    ? error.message
    : `failed unexpectedly: ${visible(error instanceof Error ? error.message : String(error))}`;
  // A mistyped Spark address is taken for a file's name, and would show its token.
  tell(`todict: ${message.replace(/;token=[^;\s]*/gi, ';token=***')}\n`);
  return error instanceof UsageError ? 2 : 1;
}

async function finish(status: number): Promise<void> {
  await cleanUps.run();
  process.exitCode = status;
  // A read from a pipe that nobody closes must not keep the process alive. A Windows console may still be taking a
  // warning, though, and an interrupted run is about to die of its signal.
  if (process.platform !== 'win32' && !cleanUps.isInterrupted) process.exit();
}

process.on('exit', collectIfNearlyDue);
process.on('uncaughtException', (error) => void fail(error).then((status) => process.exit(status)));
void main().catch(fail).then(finish);
