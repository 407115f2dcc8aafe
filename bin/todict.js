#!/usr/bin/env node
// Loads each part of the built command with the bytecode that the build left, which halves what todict adds to
// Node's start. Another version of Node refuses that bytecode and compiles the source as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// The command imports functions of these, and seldom calls one.
const DEFERRED = ['node:child_process', 'node:module', 'node:os'];

const folder = join(__dirname, '../dist/bundles');
const loaded = new Map([['node:process', process]]);
// By the path of their bytecode, for the build to save it.
const scripts = new Map();
module.exports = scripts;

function loadPart(name) {
  const filename = folder + name.slice(1);
  const cache = `${filename}.bytecode`;
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  scripts.set(cache, new Script(readFileSync(filename, 'latin1'), { filename, cachedData }));
  return scripts.get(cache).runInThisContext()(load, filename, folder);
}

function deferred(name, key) {
  return (...values) => require(name)[key](...values);
}

function load(name) {
  if (DEFERRED.includes(name)) return new Proxy({}, { get: (_, key) => deferred(name, key) });
  if (!loaded.has(name))
    loaded.set(
      name,
      name.endsWith('.js') ? loadPart(name) : require(name[0] === '.' ? join(folder, name) : name),
    );
  return loaded.get(name);
}

load('./core.js');
