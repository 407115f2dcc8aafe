// Installs the package as users do, outside the checkout, and uses it there. The git install takes the last commit.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const MAX_MIB = 45;
const PNPM = 10;
const NEWEST_LONG_TERM_NODE = 26;

const work = mkdtempSync(join(tmpdir(), 'todict-install-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

const bin = (name) => join(ROOT, 'node_modules/.bin', name);

function emptyProject(name) {
  const folder = join(work, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"private":true,"type":"module"}');
  return folder;
}

function projectWith(name, specification) {
  const folder = emptyProject(name);
  run(folder, 'npm', 'install', '--silent', specification);
  return folder;
}

function mibOnDisk(folder) {
  return (
    readdirSync(folder, { recursive: true }).reduce(
      (sum, path) => sum + lstatSync(join(folder, path)).blocks * 512,
      0,
    ) /
    2 ** 20
  );
}

function checkCommand(folder, ...command) {
  for (const file of ['people.csv', 'people.parquet']) {
    assert.equal(
      run(folder, ...command, join(ROOT, 'fixtures', file), '--select', 'id,name', '--first'),
      '{"id":1,"name":"Ana"}',
    );
  }
  run(folder, ...command, join(ROOT, 'fixtures', 'nested.parquet'), '--output', 'copy.parquet');
  assert.equal(
    run(folder, ...command, 'copy.parquet', '--select', 'skills', '--first'),
    '{"skills":["Python","Scala"]}',
  );
}

function checkLibrary(folder) {
  copyFileSync(new URL('consumer.ts', import.meta.url), join(folder, 'consumer.ts'));
  run(
    folder,
    process.execPath,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    'consumer.ts',
  );
  assert.equal(run(folder, process.execPath, 'consumer.js'), '1 x');

  copyFileSync(new URL('consumer.cts', import.meta.url), join(folder, 'consumer.cts'));
  run(folder, bin('tsc'), '--strict', '--module', 'node16', 'consumer.cts');
  assert.equal(run(folder, process.execPath, 'consumer.cjs'), 'Ana');
}

/** pnpm fails an install if a package has a script that the user has not allowed. */
function checkPnpm(tarball) {
  const pnpm = join(projectWith('tools', `pnpm@${PNPM}`), 'node_modules/.bin/pnpm');
  const folder = emptyProject('pnpm');
  run(folder, pnpm, 'add', '--config.strict-dep-builds=true', tarball);
  checkCommand(folder, pnpm, 'exec', 'todict');
  checkLibrary(folder);
  console.log('with pnpm: the command and the library work');
}

try {
  const tarball = join(work, run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', work));
  for (const [name, specification] of Object.entries({ tarball, git: `git+${pathToFileURL(ROOT)}` })) {
    const folder = projectWith(name, specification);
    const size = mibOnDisk(join(folder, 'node_modules'));
    assert.ok(size <= MAX_MIB, `${size} MiB`);
    assert.ok(existsSync(join(folder, 'node_modules/todict/dist/THIRD-PARTY-NOTICES.txt')));
    checkCommand(folder, 'npx', '--no', '--', 'todict');
    checkLibrary(folder);
    console.log(`from the ${name}: ${size.toFixed(1)} MiB; the command and the library work`);
  }

  checkPnpm(tarball);
  console.log(run(ROOT, bin('publint'), 'run', '--strict', tarball));
  run(ROOT, bin('attw'), '--profile', 'node16', tarball);
  console.log('the types resolve from modules and from CommonJS');

  const prefix = join(work, 'global');
  run(work, 'npm', 'install', '--silent', '--global', '--prefix', prefix, tarball);
  checkCommand(work, join(prefix, 'bin/todict'));
  assert.match(run(work, 'man', '-M', join(prefix, 'share/man'), 'todict'), /--count-by/);
  console.log('globally: the command and man work');

  const build = `node-${process.platform}-${process.arch}`;
  const node = join(
    projectWith('node', `${build}@${NEWEST_LONG_TERM_NODE}`),
    'node_modules',
    build,
    'bin/node',
  );
  checkCommand(work, node, join(prefix, 'bin/todict'));
  execFileSync(node, ['node_modules/vitest/vitest.mjs', 'run', 'cases', 'writers', 'faults'], {
    cwd: ROOT,
    stdio: 'inherit',
  });
  console.log(`on Node ${run(work, node, '--version')}: the command works`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
