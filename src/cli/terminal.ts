import { fstatSync, statSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Palette } from '../write/restyle.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** A quick test that spares loading Node's terminal code. Only a device other than the null one passes. */
export function mayBeTerminal(descriptor: number): boolean {
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isCharacterDevice()) return false;
    return (
      process.platform === 'win32' || stats.rdev !== statSync('/dev/null', { throwIfNoEntry: false })?.rdev
    );
  } catch {
    return false;
  }
}

export function isTerminal(descriptor: number): boolean {
  if (!mayBeTerminal(descriptor)) return false;
  const load = createRequire(import.meta.filename);
  return (load('node:tty') as typeof import('node:tty')).isatty(descriptor);
}

/** Writes to standard error at once, so that nothing is lost at exit. */
export function tell(text: string): void {
  try {
    if (isTerminal(STDERR)) process.stderr.write(text);
    else writeSync(STDERR, text);
  } catch {
    // With standard error closed there is nobody to tell.
  }
}

export async function paletteFor(
  when: string | undefined,
  toTerminal: boolean,
): Promise<Palette | undefined> {
  const isWelcome = toTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  if (when === 'never' || (when !== 'always' && !isWelcome)) return undefined;
  const chalk = new (await import('chalk')).Chalk({ level: 1 });
  const around = (paint: (text: string) => string): Palette['key'] => {
    const [open, close] = paint(' ').split(' ');
    return { open, close };
  };
  return {
    key: around(chalk.blue.bold),
    string: around(chalk.green),
    number: around(chalk.cyan),
    word: around(chalk.magenta),
  };
}
