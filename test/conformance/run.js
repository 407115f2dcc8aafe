// Lets the real pandas, pyarrow and PySpark judge the built command. Arguments go to pytest.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { pythonWith } from '../support/python.js';

const python = pythonWith('conformance', new URL('requirements.txt', import.meta.url));
const { status } = spawnSync(
  python,
  ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', ...process.argv.slice(2)],
  {
    cwd: fileURLToPath(new URL('.', import.meta.url)),
    env: { ...process.env, NODE: process.execPath },
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 1;
