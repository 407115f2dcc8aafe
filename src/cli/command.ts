import { DataError, UsageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { oncePerCause } from '../errors/warnings.js';
import { BufferedWriter } from '../io/buffered-writer.js';
import type { Host } from '../plan/run.js';
import { checkOutputOptions } from '../plan/validate.js';
import { schemaOf, writeJob } from '../plan/write-job.js';
import { TOKEN_VARIABLE } from '../read/input-options.js';
import type { Invocation } from './arguments.js';
import { openDestination } from './destination.js';
import { Progress } from './progress.js';
import { isTerminal, mayBeTerminal, paletteFor, STDERR, STDIN, tell } from './terminal.js';

const TERMINAL_INDENT = 2;

/** Does the conversion that the flags ask for. What it passes to `onExit` must run however the process ends. */
export async function runCommand(
  { inputs, job: given, output, cli }: Invocation,
  onExit: (tidy: () => void | Promise<void>) => void,
): Promise<void> {
  checkOutputOptions(output);
  if (inputs.filter((input) => input === '-').length > 1)
    throw new UsageError('standard input can be read only once');
  const source = inputs.length > 0 ? inputs : ['-'];
  const job = {
    ...given,
    source,
    options: { ...given.options, token: process.env[TOKEN_VARIABLE] || undefined },
  };

  const progress = new Progress();
  const destination = openDestination(cli.output, onExit);
  const { to = 'json' } = output;
  if (destination.isTerminal && (to === 'parquet' || to === 'arrow')) {
    throw new UsageError(
      `--to ${to} is binary, and is not written to a terminal; use --output FILE or a pipe`,
    );
  }
  const isTyped = source.includes('-') && isTerminal(STDIN);
  if (!cli.quiet && !isTyped && mayBeTerminal(STDERR) && process.env.TERM !== 'dumb') progress.start(onExit);

  const writer = new BufferedWriter((bytes) => {
    if (destination.isTerminal) progress.stop();
    progress.wrote(bytes.length, destination.isPipe);
    return destination.drain(bytes);
  });
  const host: Host = {
    stdin: () => process.stdin,
    onRead: (bytes) => {
      progress.bytesRead += bytes;
    },
    onExit,
    retract: destination.empty && (() => writer.abandon().then(destination.empty)),
    warn: oncePerCause((message) => {
      if (cli.strict) throw new DataError(`${message} (an error under --strict)`);
      progress.clear();
      if (!cli.quiet) tell(`todict: warning: ${message}\n`);
    }),
  };

  try {
    if (cli.printSchema) {
      const schema = await schemaOf(job, host);
      await writer.write(`${destination.isTerminal ? visible(schema) : schema}\n`);
    } else {
      const indent = output.indent ?? (destination.isTerminal && to === 'json' ? TERMINAL_INDENT : 0);
      const palette = await paletteFor(cli.color, destination.isTerminal);
      await writeJob(job, { ...output, indent, palette, forTerminal: destination.isTerminal }, writer, host);
    }
    await writer.flush();
  } catch (error) {
    // Every line of JSON Lines stands by itself, so those that are complete are let out.
    await (to === 'jsonl' ? writer.flush().catch(() => {}) : writer.abandon());
    throw error;
  } finally {
    progress.stop();
  }
  destination.commit();
}
