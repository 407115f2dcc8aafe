// Each case in `cases` is a bash command, run in a copy of the fixtures, with what it must give:
// `json` (keys in order, numbers by value) or `text` (byte for byte), `exit`, and patterns for `stderr`.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { FLAGS } from '../src/cli/flags.js';
import { hasBash, shell } from './support/shell.js';

/** JSON with no blanks, one spelling for each string, and no zeros at the end of a fraction. */
function canonical(json) {
  JSON.parse(json);
  return json.replace(/"(?:[^"\\]|\\.)*"|-?\d+\.\d+(?![\deE])|\s+/g, (token) => {
    if (token[0] === '"') return JSON.stringify(JSON.parse(token));
    return token.trim().replace(/\.?0+$/, '');
  });
}

const folder = new URL('cases/', import.meta.url);
const casesIn = (file) => parse(readFileSync(new URL(file, folder), 'utf8'));

test('some case runs each flag', () => {
  const commands = readdirSync(folder).flatMap((file) => Object.values(casesIn(file)).map(({ run }) => run));
  const used = new Set(commands.join(' ').match(/(?<=--)[a-z-]+/g));
  expect(FLAGS.map(({ name }) => name).filter((name) => !used.has(name))).toEqual([]);
});

for (const file of readdirSync(folder)) {
  describe.skipIf(!hasBash).concurrent(file, () => {
    for (const [name, wanted] of Object.entries(casesIn(file))) {
      test(name, async ({ expect }) => {
        const { status, out, err } = await shell(wanted.run);
        for (const pattern of wanted.stderr ?? ['^$']) expect(err).toMatch(new RegExp(pattern, 'is'));
        expect(err).not.toMatch(/^\s+at |unexpectedly/m);
        expect(status).toBe(wanted.exit ?? 0);
        if ('json' in wanted) expect(canonical(out)).toBe(canonical(wanted.json));
        if ('text' in wanted) expect(out).toBe(wanted.text);
        if (status !== 0) expect(() => JSON.parse(out)).toThrow();
      });
    }
  });
}
