#!/usr/bin/env node
// Loads the built command with the bytecode that the build left, which halves what todict adds to Node's start.
// Another version of Node refuses that bytecode and compiles the source as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// Imported by the command, and seldom used.
const DEFERRED = ['node:child_process', 'node:module', 'node:os'];

const folder = join(__dirname, '..', 'dist', 'bundles');
const filename = join(folder, 'command.cjs');
const cache = `${filename}.bytecode`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

function load(name) {
  if (DEFERRED.includes(name)) return new Proxy({}, { get: (_, key) => require(name)[key] });
  return require(name.startsWith('./') ? join(folder, name) : name);
}

function run() {
  script.runInThisContext()(load, filename, folder);
}

run();

// For the build, which saves the bytecode.
module.exports = { script, cache, run };
