#!/usr/bin/env node
// Runs the bundle with the bytecode that the build cached, which takes a third off the time to start.
// Another version of Node rejects that bytecode and compiles the source as usual.
const { existsSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/todict.cjs');
const bytecodePath = `${filename}.bytecode`;

if (!existsSync(filename)) {
  console.error(`todict: not built yet; run "npm ci" in ${dirname(__dirname)}`);
  process.exit(1);
}
const cachedData = existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
script.runInThisContext()(require, filename, dirname(filename));

// The build saves the bytecode through these.
module.exports = { script, bytecodePath };
