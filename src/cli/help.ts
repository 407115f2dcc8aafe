import { EXAMPLES, INPUTS, SUMMARY } from './about.js';
import { describeFlag, type Flag, flagGroups } from './flags.js';

const WIDTH = 80;
const HELP_COLUMN = 25;

function opening(): string[] {
  const examples = EXAMPLES.map(({ command }) => `  ${command}`);
  return [
    'Examples:',
    ...examples,
    '',
    'Usage: todict [options] [input...]',
    '',
    ...wrapped(`Converts ${SUMMARY}. ${INPUTS}`, WIDTH),
    '',
  ];
}

export function shortHelp(): string {
  return `${[...opening(), 'todict --help lists the options.'].join('\n')}\n`;
}

export function help(): string {
  const groups = flagGroups().flatMap(({ title, flags }) => [`${title}:`, ...flags.flatMap(flagLines), '']);
  return `${[...opening(), ...groups, 'Exit status: 0 done, 1 bad input or output, 2 wrong flags. More in man todict.'].join('\n')}\n`;
}

function flagLines(flag: Flag): string[] {
  const spelled = `  ${flag.short ? `-${flag.short}, ` : ''}--${flag.name} ${flag.value ?? ''}`;
  return wrapped(describeFlag(flag), WIDTH - HELP_COLUMN).map(
    (line, at) => (at === 0 ? spelled : '').padEnd(HELP_COLUMN) + line,
  );
}

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
