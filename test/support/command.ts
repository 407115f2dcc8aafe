import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'bin', 'todict.js');

export const fixture = (name) => join(ROOT, 'fixtures', name);

/** Runs the real command. `out` is standard output as text without its last newline, `bytes` as it came. */
export function todict(args, input = '', options = {}) {
  const run = spawnSync(process.execPath, [COMMAND, ...args], { input, maxBuffer: 2 ** 30, ...options });
  return {
    status: run.status,
    bytes: run.stdout,
    out: String(run.stdout).replace(/\n$/, ''),
    err: String(run.stderr),
  };
}

/** A folder with these files in it, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'todict-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
