#!/usr/bin/env node
// Loads the built command with the bytecode that the build left, which halves what todict adds to Node's start.
// Another version of Node refuses that bytecode and compiles the source as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '..', 'dist', 'bundles', 'command.cjs');
const cache = `${filename}.bytecode`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(`(function (require, __filename) {${readFileSync(filename, 'latin1')}\n})`, {
  filename,
  cachedData,
});
script.runInThisContext()(require('node:module').createRequire(filename), filename);

// For the build, which saves the bytecode.
module.exports = { script, cache };
