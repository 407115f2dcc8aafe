// Runs a job for each line of standard input, so that thousands of comparisons need not each start Node.
import { createWriteStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { finished } from 'node:stream/promises';
import { DataError, read } from 'todict';

for await (const line of createInterface({ input: process.stdin })) {
  const { input, options, steps, output, path } = JSON.parse(line);
  const file = createWriteStream(path);
  let error;
  try {
    const table = read(input, { ...options, onWarning: () => {} });
    await steps.reduce((frame, [step, ...args]) => frame[step](...args), table).write(file, output);
  } catch (thrown) {
    error = { message: thrown.message, isAboutData: thrown instanceof DataError };
  }
  await finished(file.end());
  console.log(JSON.stringify({ error }));
}
