// Runs the tests on instrumented code, and fails if too few branches were taken. Arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { instrument, isMeasured } from './instrument.js';

const MIN_PERCENT = 90;
/** These need a Spark server, so the conformance suite tests them. */
const SPARK_CLIENT = /^(?:read|plan)\/spark$/;
const COUNTERS = resolve('.cache/coverage');
const REPORT = '.cache/missed-branches.txt';

const node = (args, env) =>
  spawnSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, ...env } }).status;

function runTests() {
  rmSync(COUNTERS, { recursive: true, force: true });
  mkdirSync(COUNTERS, { recursive: true });
  const env = { TODICT_COVERAGE: COUNTERS };
  const saving = { ...env, NODE_OPTIONS: `--require ${JSON.stringify(resolve('test/coverage/save.cjs'))}` };
  const status =
    node(['build.js'], env) ||
    node(['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], saving);
  // The instrumented build must not stay in dist.
  return node(['build.js']) || status;
}

/** The keys of the branches that some process took. */
function takenBranches() {
  const taken = new Set();
  for (const name of readdirSync(COUNTERS).filter((name) => name.endsWith('.json'))) {
    for (const [path, branches] of JSON.parse(readFileSync(join(COUNTERS, name), 'utf8'))) {
      for (const [id, counts] of Object.entries(branches))
        for (const [arm, count] of counts.entries()) if (count > 0) taken.add(`${path} ${id} ${arm}`);
    }
  }
  return taken;
}

const status = runTests();
const taken = takenBranches();
const branches = readdirSync('src', { recursive: true })
  .map((path) => resolve('src', path))
  .filter(isMeasured)
  .flatMap((path) =>
    Object.entries(instrument(path).branchMap).flatMap(([id, { loc, locations }]) =>
      locations.map(({ start }, arm) => ({
        folder: dirname(relative('src', path)),
        place: `${relative('.', path)}:${start.line ?? loc.start.line}`,
        isTaken: taken.has(`${path} ${id} ${arm}`),
      })),
    ),
  );
const percentOf = (some) => (100 * some.filter(({ isTaken }) => isTaken).length) / some.length;

for (const folder of [...new Set(branches.map((branch) => branch.folder))].sort()) {
  const own = branches.filter((branch) => branch.folder === folder);
  console.log(`${folder.padEnd(24)} ${percentOf(own).toFixed(1).padStart(5)}% of ${own.length}`);
}
writeFileSync(REPORT, branches.flatMap(({ place, isTaken }) => (isTaken ? [] : `${place}\n`)).join(''));
const percent = percentOf(branches.filter(({ folder }) => !SPARK_CLIENT.test(folder)));
console.log(
  `${percent.toFixed(1)}% of branches outside the Spark client; ${MIN_PERCENT}% is needed. ${REPORT} lists the others.`,
);
process.exitCode = status || Number(!(percent >= MIN_PERCENT));
