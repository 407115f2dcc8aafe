// Runs every example in the README, the docs and the man page, in a copy of the fixtures.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXAMPLES } from '../src/cli/about.js';
import { FLAGS } from '../src/cli/flags.js';
import { manual } from '../src/cli/manual.js';
import { fixture, ROOT, todict } from './support/command.js';
import { hasBash, hasCommand, shell } from './support/shell.js';

const names = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const pages = names.map((name) => [name, readFileSync(join(ROOT, name), 'utf8')]);
const blocks = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms')), ([, body]) => body);

// In a `console` block, a line that starts with `$ ` is a command, and the rest is what the commands print.
const sessions = pages.flatMap(([name, text]) => blocks(text, 'console').map((body) => ({ name, body })));
const manualSessions = EXAMPLES.map(({ command, output }) => ({
  name: 'man',
  body: `$ ${command}\n${output}\n`,
}));

describe.skipIf(!hasBash).concurrent('commands', () => {
  for (const { name, body } of [...sessions, ...manualSessions]) {
    const commands = Array.from(body.matchAll(/^\$ (.*)/gm), ([, command]) => command);
    test.skipIf(/\| jq /.test(body) && !hasCommand('jq'))(`${name}: ${commands[0]}`, async ({ expect }) => {
      expect((await shell(`exec 2>&1\n${commands.join('\n')}`)).out).toBe(body.replace(/^\$ .*\n/gm, ''));
    });
  }
});

// In a `js` block, the comments that start a line are what it prints.
test.each(pages.flatMap(([name, text]) => blocks(text, 'js').map((code) => [name, code])))(
  'a program in %s',
  (_, code) => {
    const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', code], {
      cwd: fixture(''),
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    });
    expect(printed).toBe(Array.from(code.matchAll(/^\/\/ (.*\n)/gm), ([, line]) => line).join(''));
  },
);

test('the man page is not stale; `npx vitest run -u` rewrites it', async () => {
  await expect(manual()).toMatchFileSnapshot(join(ROOT, 'man', 'todict.1'));
});

test('every flag is in the help, the completions and the docs', () => {
  const texts = [
    todict(['--help']).out,
    todict(['--completion', 'bash']).out,
    todict(['--completion', 'zsh']).out,
    todict(['--completion', 'fish']).out.replaceAll('-l ', '--'),
    pages.join(),
  ];
  expect(texts.map((text) => FLAGS.filter(({ name }) => !text.includes(`--${name}`)))).toEqual([
    [],
    [],
    [],
    [],
    [],
  ]);
});

test.skipIf(!hasBash)('bash completes flags and their values', async () => {
  const complete = (...words) =>
    `COMP_WORDS=(todict ${words.join(' ')}); COMP_CWORD=${words.length}; _todict; echo \${COMPREPLY[*]}`;
  const { out } = await shell(
    `eval "$(todict --completion bash)"; ${complete('--sel')}; ${complete('-o', 's')}`,
  );
  expect(out).toBe('--select\nseries split\n');
});
