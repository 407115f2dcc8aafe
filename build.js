// Compiles the kernels, then bundles the command and the library into dist.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { build } from 'esbuild';

const ASSEMBLY = 'src/kernels/assembly';

async function compileKernel(name) {
  let binary;
  const flags = ['-O3', '--runtime', 'stub', '--noAssert', '--enable', 'simd', '--use', 'abort='];
  const { error, stderr } = await asc.main([`${ASSEMBLY}/${name}/index.ts`, '--outFile', name, ...flags], {
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  writeFileSync(`dist/kernels/${name}.wasm`, inlined(binary));
}

// Node 20 does not inline WebAssembly calls, and the kernels are written as many small functions.
function inlined(binary) {
  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } =
    binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(150);
  module.runPasses(['inlining-optimizing']);
  return module.emitBinary();
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/kernels', { recursive: true });
for (const entry of existsSync(ASSEMBLY) ? readdirSync(ASSEMBLY, { withFileTypes: true }) : []) {
  if (entry.isDirectory()) await compileKernel(entry.name);
}

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};
if (existsSync('src/cli/main.ts'))
  await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/command/main.cjs',
    // CommonJS starts several milliseconds sooner than a module.
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
