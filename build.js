// Compiles the kernels, bundles the command and the library, and writes the library's types, all into dist.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { build } from 'esbuild';

const ASSEMBLY = 'src/kernels/assembly';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// The cells kernel also runs in the memory of each other one, so their tables lie above its own and below the
// arena's `TABLE_BYTES`. The compiler fails if they pass the limit.
const CELLS_TABLES = '--lowMemoryLimit 32768'.split(' ');
const OTHER_TABLES = '--memoryBase 32768 --lowMemoryLimit 524288'.split(' ');
const FEATURES = 'SIMD128 BulkMemory BulkMemoryOpt SignExt NontrappingFPToInt MutableGlobals Atomics'.split(
  ' ',
);
const SHARED_MEMORY = [
  '--zeroFilledMemory',
  '--importMemory',
  '--sharedMemory',
  '--maximumMemory',
  '65536',
  '--enable',
  'threads',
];

async function compileKernel(name) {
  let binary;
  const flags = ['-O3', '--debug', '--runtime', 'stub', '--noAssert', '--enable', 'simd', '--use', 'abort='];
  const tables = name === 'cells' ? CELLS_TABLES : OTHER_TABLES;
  const entry = [`${ASSEMBLY}/${name}/index.ts`, '--outFile', name];
  const { error, stderr } = await asc.main([...entry, ...flags, ...SHARED_MEMORY, ...tables], {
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
  module.setFeatures(FEATURES.reduce((bits, name) => bits | binaryen.Features[name], 0));
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(300);
  binaryen.setLowMemoryUnused(true);
  module.runPasses(['inlining-optimizing', 'optimize-added-constants-propagate']);
  return module.emitBinary();
}

// apache-arrow is a bundle of its own: it loads in a quarter of the time that way, and only if it is needed.
const arrowApart = {
  name: 'arrow apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(apache-arrow|flatbuffers)$/ }, () => ({
      path: './apache-arrow.cjs',
      external: true,
    })),
};

// CommonJS, which starts several milliseconds sooner than a module. `dependencies` load from node_modules.
function bundle(entryPoints, options) {
  return build({
    entryPoints,
    outdir: 'dist/bundles',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external: Object.keys(dependencies),
    supported: { 'dynamic-import': false },
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
}

function licenceNotices(bundles) {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
    return [
      `===== ${name} ${version} =====`,
      ...files.map((file) => readFileSync(join(folder, file), 'utf8')),
    ].join('\n\n');
  });
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/kernels', { recursive: true });
for (const entry of readdirSync(ASSEMBLY, { withFileTypes: true })) {
  if (entry.isDirectory()) await compileKernel(entry.name);
}

const own = {
  plugins: [arrowApart],
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
};
// `bin` runs the command as a script, whose value is this function.
const asFunction = { banner: { js: '(function (require, __filename, __dirname) {' }, footer: { js: '})' } };
const bundles = await Promise.all([
  bundle({ command: 'src/cli/main.ts' }, { ...own, ...asFunction, minify: true }),
  bundle({ library: 'src/index.ts', 'parquet-worker': 'src/read/parquet/worker.ts' }, own),
  bundle(undefined, {
    stdin: {
      contents: "export * from 'apache-arrow'; export { ByteBuffer } from 'flatbuffers';",
      resolveDir: '.',
    },
    outdir: undefined,
    outfile: 'dist/bundles/apache-arrow.cjs',
    mainFields: ['module', 'main'],
    minify: true,
  }),
]);
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(bundles).join('\n\n'));

const declarationFlags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...declarationFlags], {
  stdio: 'inherit',
});

// A few conversions make the command compile what it usually needs, and that bytecode is kept.
const warmUp = `
  process.exit = () => {};
  process.argv = ['', '', 'fixtures/people.csv', 'fixtures/people.parquet', 'fixtures/nested.json', '-o', 'records'];
  const { script, cache, run } = require('./bin/todict.js');
  process.argv = ['', '', 'fixtures/people.csv', '--where', 'id > 1', '--select', 'id,name', '--replace', 'a=b'];
  run();
  process.on('exit', () => require('node:fs').writeFileSync(cache, script.createCachedData()));`;
execFileSync(process.execPath, ['--input-type=commonjs', '--eval', warmUp]);
