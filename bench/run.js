// Installs the peers into `.cache`, makes the main table, and hands over to compare.py, which takes the arguments.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CACHE, pythonWith } from '../test/support/python.js';
import { writeMixedTable } from './mixed-table.js';

const ROWS = 1_000_000;
const UDSV = '0.7.3';
const POLARS = '0.26.1';
// npm passes over Polars' optional binary on Node 20, where it works all the same, so it is named outright.
const polarsBinary = `nodejs-polars-${process.platform}-${process.arch}${{ linux: '-gnu', win32: '-msvc' }[process.platform] ?? ''}`;
const NODE_PEERS = {
  'nodejs-polars': POLARS,
  [polarsBinary]: POLARS,
  '@duckdb/node-api': '1.5.6-r.1',
  udsv: UDSV,
};

const python = pythonWith('bench-python', new URL('requirements.txt', import.meta.url));
const nodePeers = join(CACHE, 'bench-node');
mkdirSync(nodePeers, { recursive: true });
writeFileSync(join(nodePeers, 'package.json'), JSON.stringify({ private: true, dependencies: NODE_PEERS }));
execFileSync('npm', ['install', '--silent', '--ignore-scripts'], { cwd: nodePeers, stdio: 'inherit' });

const data = join(CACHE, 'bench-data');
mkdirSync(data, { recursive: true });
if (!existsSync(join(data, 'mixed.csv'))) writeMixedTable(join(data, 'mixed.csv'), ROWS);

// Reading extra certificates would triple the start of every Node process, and so flatter the start-up ratio.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;
const { status } = spawnSync(
  python,
  [fileURLToPath(new URL('compare.py', import.meta.url)), ...process.argv.slice(2)],
  {
    cwd: data,
    env: { ...env, NODE: process.execPath, NODE_PATH: join(nodePeers, 'node_modules') },
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 1;
