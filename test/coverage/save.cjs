// Saves which branches this process has taken. Every process that the tests start loads this.
const { randomUUID } = require('node:crypto');
const { writeFileSync } = require('node:fs');

function save() {
  if (!globalThis.__coverage__) return;
  const counters = Object.entries(globalThis.__coverage__).map(([path, { b }]) => [path, b]);
  try {
    writeFileSync(`${process.env.TODICT_COVERAGE}/${randomUUID()}.json`, JSON.stringify(counters));
  } catch {
    // Some tests limit the size of files, and their branches are then not counted.
  }
}

process.on('exit', save);
module.exports = save;
