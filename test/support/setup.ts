// Every test runs with freed memory overwritten, in this process and in the commands that it starts.
import { createRequire } from 'node:module';
import { afterAll } from 'vitest';
import { Arena } from '../../src/wasm/arena.js';

Arena.poisonsFreedMemory = true;
process.env.TODICT_POISON_MEMORY = '1';

// Vitest ends its workers without an exit event.
if (process.env.TODICT_COVERAGE) afterAll(() => createRequire(import.meta.url)('../coverage/save.cjs')());
