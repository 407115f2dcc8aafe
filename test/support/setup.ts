// Every test runs with freed memory overwritten, in this process and in the commands that it starts.
import { Arena } from '../../src/wasm/arena.js';

Arena.poisonsFreedMemory = true;
process.env.TODICT_POISON_MEMORY = '1';
