import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CACHE = fileURLToPath(new URL('../../.cache', import.meta.url));

/** The interpreter of a virtual environment in `.cache` that has these requirements, made if need be. */
export function pythonWith(name, requirementsUrl) {
  const folder = join(CACHE, name);
  const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const installed = join(folder, 'requirements.txt');
  const wanted = readFileSync(requirementsUrl, 'utf8');
  if (existsSync(installed) && readFileSync(installed, 'utf8') === wanted) return python;

  console.error(`Installing ${wanted.trim().split('\n').join(', ')}`);
  rmSync(folder, { recursive: true, force: true });
  const run = (command, ...args) => execFileSync(command, args, { stdio: 'inherit' });
  run(process.env.PYTHON ?? 'python3', '-m', 'venv', folder);
  run(
    python,
    '-m',
    'pip',
    'install',
    '--quiet',
    '--disable-pip-version-check',
    '-r',
    fileURLToPath(requirementsUrl),
  );
  writeFileSync(installed, wanted);
  return python;
}
