import { DataError, UsageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { oncePerCause } from '../errors/warnings.js';
import { BufferedWriter } from '../io/buffered-writer.js';
import { checkJob, checkOutput, isArrowFileName } from '../options/conflicts.js';
import type { Host } from '../plan/job.js';
import { schemaOf, writeJob } from '../plan/write-job.js';
import { TOKEN_VARIABLE } from '../read/input-options.js';
import type { StepOptions } from '../steps/steps.js';
import { WRITERS } from '../write/writers.js';
import type { Invocation } from './arguments.js';
import { openDestination } from './destination.js';
import { Explanation } from './explain.js';
import { Progress } from './progress.js';
import type { OnExit } from './signals.js';
import { isTerminal, paletteFor, STDERR, STDIN, tell } from './terminal.js';

const TERMINAL_INDENT = 2;

/** Does the conversion that the flags ask for. What it passes to `onExit` must run however the process ends. */
export async function runCommand(
  { paths, input, steps, output, cli }: Invocation,
  onExit: OnExit,
): Promise<void> {
  if (paths.filter((path) => path === '-').length > 1)
    throw new UsageError('standard input can be read only once');
  const source = paths.length > 0 ? paths : ['-'];
  const job = {
    source,
    options: { ...input, token: process.env[TOKEN_VARIABLE] || undefined },
    stages: [steps],
  };
  checkOutput(output);
  checkJob(job);

  const progress = new Progress();
  const mayStall = mayUsePatterns(steps);
  // V8 can then finish many a runaway pattern with an engine that does not backtrack.
  if (mayStall)
    (await import('node:v8')).setFlagsFromString(
      '--enable-experimental-regexp-engine-on-excessive-backtracks',
    );
  const destination = openDestination(cli.output, onExit, mayStall);
  const { to = 'json' } = output;
  if (destination.isTerminal && WRITERS[to].isBinary) {
    throw new UsageError(
      `--to ${to} is binary, and is not written to a terminal; use --output FILE or a pipe`,
    );
  }
  const isTyped = source.includes('-') && isTerminal(STDIN);
  if (!cli.quiet && !isTyped && isTerminal(STDERR) && process.env.TERM !== 'dumb')
    progress.start(mayStall ? undefined : onExit);

  const explanation = cli.explain ? new Explanation() : undefined;
  const explain = (): void => {
    const text = explanation?.take();
    if (!text) return;
    progress.clear();
    tell(text);
  };
  const writer = new BufferedWriter((bytes) => {
    // Output that can be taken back may come from a speculation, whose findings are not final.
    if (!destination.empty) explain();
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
    explain: explanation?.add,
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
      const terminal = destination.isTerminal && { forTerminal: true, terminalWidth: process.stdout.columns };
      const arrowFile = isArrowFileName(cli.output ?? '-');
      await writeJob(job, { ...output, indent, palette, arrowFile, ...terminal }, writer, host);
    }
    await writer.flush();
  } catch (error) {
    // Every line of JSON Lines stands by itself, so those that are complete are let out.
    await (to === 'jsonl' ? writer.flush().catch(() => {}) : writer.abandon());
    throw error;
  } finally {
    progress.stop();
    explain();
  }
  await destination.commit();
}

/** A regular expression can backtrack for hours, and no signal that is being caught would interrupt it. */
function mayUsePatterns(steps: StepOptions): boolean {
  return (
    steps.replace?.some((rule) => rule.includes('/')) ||
    /rlike|regexp|split/i.test(Object.values(steps).join())
  );
}
