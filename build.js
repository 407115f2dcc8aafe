// Compiles the kernels, bundles the command and the library, and writes the library's types, all into dist.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { build, transform } from 'esbuild';

const ASSEMBLY = 'src/wasm/assembly';
const BUNDLES = 'dist/bundles';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const FEATURES = 'SIMD128 BulkMemory BulkMemoryOpt SignExt NontrappingFPToInt MutableGlobals Atomics'.split(
  ' ',
);
const COMPILER_FLAGS = [
  '-O3 --debug --runtime stub --noAssert --use abort= --enable simd,threads',
  '--importMemory --sharedMemory --maximumMemory 65536 --zeroFilledMemory',
  // `TABLE_BYTES` in src/wasm/kernel.ts.
  '--lowMemoryLimit 524288',
].flatMap((flags) => flags.split(' '));

async function compileKernel(name) {
  let binary;
  const entry = [`${ASSEMBLY}/${name}/index.ts`, '--outFile', name];
  const { error, stderr } = await asc.main([...entry, ...COMPILER_FLAGS], {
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

// apache-arrow is a bundle of its own: it loads in a quarter of the time that way, and only if it is needed.
const arrowApart = {
  name: 'arrow apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(apache-arrow|flatbuffers)$/ }, () => ({
      path: './apache-arrow.cjs',
      external: true,
    })),
};

const BUNDLING = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // `dependencies` load from node_modules.
  external: Object.keys(dependencies),
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  metafile: true,
  logLevel: 'warning',
};
// It starts several milliseconds sooner than a module.
const COMMON_JS = { format: 'cjs', supported: { 'dynamic-import': false } };
const MAIN = resolve('src/cli/main.ts');

// esbuild makes a part for each set of importers. With all that is loaded late importing the main file, whatever
// that one needs is in one part.
const oneCore = {
  name: 'one core',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.|^chalk$/ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import'
        ? { path: path[0] === '.' ? join(resolveDir, path) : path, namespace: 'late' }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `import ${JSON.stringify(MAIN)}; export * from ${JSON.stringify(path)};`,
      resolveDir: '.',
    }));
  },
};

// A module as a script whose value is a function. esbuild's own CommonJS would put two getters before each import.
function asFunction(module) {
  const body = module
    .replace(
      /^import (?:(?:\* as )?(\w+|{[^}]*}) from )?(".*");$/gm,
      (_, names, path) => `${names ? `const ${names.replaceAll(' as ', ': ')} = ` : ''}require(${path});`,
    )
    .replaceAll('await import(', 'await require(')
    .replace(/^export ({[^}]*});$/m, (_, names) => `return ${names.replace(/(\S+) as (\w+)/g, '$2: $1')};`);
  return `(function (require, __filename, __dirname) {'use strict';\n${body}\n})`;
}

// In parts, which `bin` loads. Only modules can be split.
async function bundleCommand() {
  const files = { entryPoints: [MAIN], outdir: BUNDLES, plugins: [arrowApart, oneCore], write: false };
  const bundled = await build({ ...BUNDLING, ...files, format: 'esm', splitting: true, minifySyntax: true });
  const [core] = bundled.metafile.outputs[`${BUNDLES}/main.js`].imports.map(({ path }) => basename(path));
  for (const { path, text } of bundled.outputFiles.filter(({ path }) => basename(path) !== 'main.js')) {
    const { code } = await transform(asFunction(text.replaceAll(core, 'core.js')), {
      minifyWhitespace: true,
      minifyIdentifiers: true,
    });
    writeFileSync(path.replace(core, 'core.js'), code);
  }
  return bundled;
}

function bundleLibrary() {
  const entryPoints = { library: 'src/index.ts', 'parquet-worker': 'src/read/parquet/worker.ts' };
  const files = { entryPoints, outdir: BUNDLES, outExtension: { '.js': '.cjs' } };
  return build({ ...BUNDLING, ...COMMON_JS, ...files, plugins: [arrowApart] });
}

function bundleArrow() {
  const contents = "export * from 'apache-arrow'; export { ByteBuffer } from 'flatbuffers';";
  const files = { stdin: { contents, resolveDir: '.' }, outfile: `${BUNDLES}/apache-arrow.cjs` };
  return build({ ...BUNDLING, ...COMMON_JS, ...files, mainFields: ['module', 'main'], minify: true });
}

// A few conversions make the command compile what it usually needs, and each adds that to the bytecode.
function saveBytecode() {
  const csv = 'a,b,c,d\n1,"x, ""y""",2.5,true\n,z,3.5,false\n';
  writeFileSync('dist/sample.csv', csv);
  const conversions = [
    ['dist/sample.csv', '-o', 'records'],
    ['dist/sample.csv', '--where', 'a > 0 and c < 9', '--select', 'a,b', '--replace', 'z=y', '--limit', '1'],
    ['fixtures/people.parquet', '-o', 'records'],
    ['fixtures/nested.json', '-o', 'records'],
  ];
  const script = `
    process.on('exit', () => {
      for (const [path, part] of parts) require('node:fs').writeFileSync(path, part.createCachedData());
    });
    const parts = require('./bin/todict.js');`;
  for (const words of conversions)
    execFileSync(process.execPath, ['--input-type=commonjs', '--eval', script, 'todict', ...words]);
  rmSync('dist/sample.csv');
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
for (const folder of ['dist/kernels', BUNDLES]) mkdirSync(folder, { recursive: true });
for (const entry of readdirSync(ASSEMBLY, { withFileTypes: true })) {
  if (entry.isDirectory()) await compileKernel(entry.name);
}

const bundles = await Promise.all([bundleCommand(), bundleLibrary(), bundleArrow()]);
saveBytecode();
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(bundles).join('\n\n'));

const declarationFlags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...declarationFlags], {
  stdio: 'inherit',
});
