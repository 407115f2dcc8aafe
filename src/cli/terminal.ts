import { fstatSync, writeSync } from 'node:fs';
import type { Palette } from '../write/restyle.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export function isTerminal(descriptor: number): boolean {
  // Loading `node:tty` takes a tenth of a short run, and only a character device can be a terminal.
  if (!fstatSync(descriptor).isCharacterDevice()) return false;
  return (require('node:tty') as typeof import('node:tty')).isatty(descriptor);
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
