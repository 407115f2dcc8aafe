// floor.cjs INPUT BYTES: the least that a converter in Node must do. It reads, writes, and computes nothing.
const { openSync, readSync, writeSync } = require('node:fs');

const [input, bytes] = process.argv.slice(2);
const block = Buffer.alloc(512 * 1024);
const file = openSync(input);
while (readSync(file, block) > 0);
for (let left = Number(bytes); left > 0; left -= block.length) writeSync(1, block);
