// Compiles the kernels, bundles the command and the library, and writes the library's types, all into dist.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const ASSEMBLY = 'src/wasm/assembly';
const kernelNames = ['cells', 'csv', 'json', 'parquet'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const FEATURES = 'SIMD128 BulkMemory BulkMemoryOpt SignExt NontrappingFPToInt MutableGlobals Atomics'.split(
  ' ',
);
const COMPILER_FLAGS = [
  '-O3 --debug --runtime stub --noAssert --use abort= --enable simd,threads',
  '--importMemory --sharedMemory --maximumMemory 65536 --zeroFilledMemory',
  // `STATIC_BYTES` in src/wasm/kernel.ts.
  '--lowMemoryLimit 524288',
].flatMap((flags) => flags.split(' '));

async function compileKernel(name) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const entry = [`${ASSEMBLY}/${name}/index.ts`, '--outFile', name];
  const { error, stderr } = await asc.main([...entry, ...COMPILER_FLAGS], {
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  return inlined(binary);
}

// Node 20 does not inline WebAssembly calls, and the kernels are written as many small functions.
async function inlined(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const module = binaryen.readBinary(binary);
  module.setFeatures(FEATURES.reduce((bits, name) => bits | binaryen.Features[name], 0));
  // Keeps the functions' names, for profiles.
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(300);
  binaryen.setLowMemoryUnused(true);
  // It seldom runs, and would make its caller slow to compile.
  binaryen.setPassArgument('no-inline', '*/classifyUnusual');
  module.runPasses(['no-inline', 'inlining-optimizing', 'optimize-added-constants-propagate']);
  return module.emitBinary();
}

// Compiling takes most of the build's time, so a kernel is kept until something that it is made from changes.
async function cachedKernel(name) {
  const others = kernelNames.filter((other) => other !== name && other !== 'cells');
  const sources = readdirSync('src/wasm', { recursive: true })
    .map((path) => join('src/wasm', path))
    .filter((path) => path.endsWith('.ts') && !others.some((other) => path.startsWith(join(ASSEMBLY, other))))
    .filter((path) => path.startsWith(join(ASSEMBLY)) || path.endsWith('-codes.ts'));
  const hash = createHash('sha256').update(COMPILER_FLAGS.join() + inlined);
  for (const path of [...sources.sort(), 'node_modules/assemblyscript/package.json'])
    hash.update(readFileSync(path));
  const path = `.cache/kernels/${name}-${hash.digest('hex')}.wasm`;
  if (!existsSync(path)) writeFileSync(path, await compileKernel(name));
  return readFileSync(path, 'base64');
}

// These packages would double the size of the command, which every run must read. Each is bundled by itself instead,
// and is loaded only by the format that needs it.
const HEAVY = [
  'apache-arrow',
  '@grpc/grpc-js',
  'protobufjs',
  'zstddec/stream',
  'yauzl',
  'htmlparser2',
  'numfmt',
];
const vendorName = (name) => `vendor/${name.replace('@', '').replace('/', '-')}`;
const heavyApart = {
  name: 'heavy packages apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(${HEAVY.join('|')})$`) }, ({ path }) => ({
      // This path is right from bin too, whose `require` the command uses.
      path: `../dist/${vendorName(path)}.cjs`,
      external: true,
    })),
};
// commander loads child_process for subcommands, which todict has none of. That alone is a fifth of Node's start.
const noSubcommands = {
  name: 'no subcommands',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'empty' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};
const coverage = process.env.TODICT_COVERAGE
  ? [(await import('./test/coverage/instrument.js')).esbuildPlugin]
  : [];

const BUNDLING = {
  plugins: [heavyApart, noSubcommands, ...coverage],
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  mainFields: ['module', 'main'],
  // `dependencies` load from node_modules, and `devDependencies` are bundled.
  external: Object.keys(dependencies),
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  metafile: true,
  logLevel: 'warning',
};

function bundleCommand() {
  return build({
    ...BUNDLING,
    entryPoints: { todict: 'src/cli/main.ts' },
    // bin/todict.js runs the bundle as a script, since only a script can be given cached bytecode on Node 20.
    banner: { js: '(function (require, __filename, __dirname) {' },
    footer: { js: '})' },
    sourcemap: true,
    minify: true,
  });
}

function bundleHeavyPackages() {
  const entryPoints = Object.fromEntries(HEAVY.map((name) => [vendorName(name), name]));
  return build({ ...BUNDLING, entryPoints, plugins: [], minify: true });
}

function bundleLibrary() {
  return build({
    ...BUNDLING,
    entryPoints: { index: 'src/index.ts', 'parquet-worker': 'src/write/columnar/parquet-worker.ts' },
  });
}

// V8 compiles a function when it is first called, so each of these conversions adds what it uses to the bytecode.
function saveBytecode() {
  const rows = Array.from(
    { length: 60 },
    (_, id) => `${id},"é, ""${id}""\n",${id % 9 ? id / 8 : ''},true,2031-04-03\n`,
  );
  writeFileSync('dist/sample.csv', `id,text,number,flag,day\n${rows.join('')}`);
  const conversions = [
    ['dist/sample.csv', '-o', 'records'],
    ['fixtures/people.csv'],
    ['fixtures/people.csv', '--where', 'age > 0 and id < 9', '--select', 'id,name', '--limit', '1'],
    ['fixtures/people.parquet', '-o', 'records'],
    ['fixtures/nested.json', '-o', 'records'],
  ];
  const program = `
    const { script, bytecodePath } = require('./bin/todict.js');
    process.on('exit', () => require('node:fs').writeFileSync(bytecodePath, script.createCachedData()));`;
  for (const words of conversions)
    execFileSync(process.execPath, ['--input-type=commonjs', '--eval', program, 'todict', ...words]);
  rmSync('dist/sample.csv');
}

// Node loads the library as CommonJS, for `import` too, so that a program has one copy of each error class. A bundler
// gets this module instead, since it cannot always turn CommonJS into one.
function bundleLibraryForBundlers() {
  return build({
    ...BUNDLING,
    entryPoints: { index: 'src/index.ts' },
    plugins: [],
    format: 'esm',
    outExtension: { '.js': '.mjs' },
    // It reads a file of its own, so it cannot be bundled.
    external: ['parquet-wasm'],
    supported: {},
    define: {},
    // Bundled CommonJS packages ask for Node's own modules through `require`.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(process.execPath);",
    },
    minifyWhitespace: true,
  });
}

function writeDeclarations() {
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], { stdio: 'inherit' });
  // They describe the CommonJS bundle.
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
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
for (const folder of ['dist', '.cache/kernels']) mkdirSync(folder, { recursive: true });
const binaries = {};
for (const name of kernelNames) binaries[name] = await cachedKernel(name);
writeFileSync('dist/kernels.js', `export const binaries = ${JSON.stringify(binaries)};\n`);

const bundles = await Promise.all([
  bundleCommand(),
  bundleHeavyPackages(),
  bundleLibrary(),
  bundleLibraryForBundlers(),
]);
saveBytecode();
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(bundles).join('\n\n'));
writeDeclarations();
