// Saves which branches this process has taken. Every process that the tests start loads this.
const { randomUUID } = require('node:crypto');
const { renameSync, writeFileSync } = require('node:fs');

function save() {
  if (!globalThis.__coverage__) return;
  const counters = Object.entries(globalThis.__coverage__).map(([path, { b }]) => [path, b]);
  const path = `${process.env.TODICT_COVERAGE}/${randomUUID()}`;
  try {
    writeFileSync(path, JSON.stringify(counters));
    renameSync(path, `${path}.json`);
  } catch {
    // Some tests limit the size of files. A file that is cut short keeps its first name, and is not counted.
  }
}

process.on('exit', save);
module.exports = save;
