import { execFile, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMMAND, fixture } from './command.js';

export const hasCommand = (name) => spawnSync('bash', ['-c', `type ${name}`]).status === 0;

/** The cases and the examples use GNU's tools, as Linux has them. Every other test needs only Node. */
export const hasBash = process.platform === 'linux' && hasCommand('iconv gzip');

/** Runs a bash command, in which `todict` is the real one, in a scratch copy of the fixtures. */
export function shell(command) {
  const cwd = mkdtempSync(join(tmpdir(), 'todict-test-'));
  for (const entry of readdirSync(fixture(''), { withFileTypes: true })) {
    if (entry.isFile()) copyFileSync(fixture(entry.name), join(cwd, entry.name));
  }
  const script = `todict() { "$NODE" "$COMMAND" "$@"; }; exec < /dev/null\n${command}`;
  const env = { ...process.env, NODE: process.execPath, COMMAND, FIXTURES: fixture('') };
  return new Promise((resolve) => {
    execFile('bash', ['-c', script], { cwd, env }, (error, out, err) => {
      rmSync(cwd, { recursive: true, force: true });
      resolve({ status: error ? error.code : 0, out, err });
    });
  });
}
