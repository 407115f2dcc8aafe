import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/command.js';

/** A folder may import only from the rows above its own. The linter refuses cycles within one. */
const LAYERS = [
  ['errors'],
  ['wasm'],
  ['json', 'io'],
  ['frame'],
  ['compute'],
  ['encode'],
  ['cast'],
  ['expr'],
  ['read', 'steps', 'write'],
  ['plan'],
  ['options'],
  ['cli', 'api'],
  ['index.ts'],
];

const source = join(ROOT, 'src');
const files = readdirSync(source, { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, folder: path.split(sep)[0], text: readFileSync(join(source, path), 'utf8') }));
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

test('imports go one way', () => {
  const upward = files.flatMap(({ path, folder, text }) =>
    Array.from(
      text.matchAll(/(?:from |import\()'(\.[^']*)'/g),
      ([, target]) => relative(source, join(source, dirname(path), target)).split(sep)[0],
    )
      .filter((other) => other !== folder && !(layerOf(other) >= 0 && layerOf(other) < layerOf(folder)))
      .map((other) => `${path} imports ${other}`),
  );
  expect(upward).toEqual([]);
});

test('only the command and the entry of the library touch process', () => {
  const touching = files
    .filter(({ folder, text }) => /\bprocess\.\w/.test(text) && folder !== 'cli')
    .map(({ path }) => path);
  expect(touching).toEqual(['index.ts']);
});
