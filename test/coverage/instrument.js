// The tests run the source in their own process and the built command in others. Both are instrumented by this one
// function, so that their counters can be added up.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createInstrumenter } from 'istanbul-lib-instrument';

const SOURCE = fileURLToPath(new URL('../../src/', import.meta.url));
const instrumenter = createInstrumenter({ esModules: true, parserPlugins: ['typescript'] });

/** The kernels are compiled to WebAssembly, which has no counters. */
export const isMeasured = (path) =>
  path.startsWith(SOURCE) && /(?<!\.d)\.ts$/.test(path) && !path.includes('/assembly/');

export function instrument(path) {
  const code = instrumenter.instrumentSync(readFileSync(path, 'utf8'), path);
  return { code, branchMap: instrumenter.lastFileCoverage().branchMap };
}

export const esbuildPlugin = {
  name: 'coverage',
  setup: (build) =>
    build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      isMeasured(path) ? { contents: instrument(path).code, loader: 'ts' } : null,
    ),
};

export const vitePlugin = {
  name: 'coverage',
  enforce: 'pre',
  load: (path) => (isMeasured(path) ? instrument(path).code : null),
};
