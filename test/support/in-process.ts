import { Readable } from 'node:stream';
import { writeJob } from '../../src/plan/write-job.js';

export const SEED = { seed: 20_261_220 };

/** Converts bytes that arrive in pieces of `step`, without starting a process. */
export async function converted(input, { step = 65536, options = {}, steps = {}, ...output } = {}) {
  const bytes = Buffer.from(input);
  const pieces = Array.from({ length: Math.ceil(bytes.length / step) }, (_, at) =>
    bytes.subarray(at * step, (at + 1) * step),
  );
  const chunks = [];
  const warnings = [];
  const sink = { write: async (data) => void chunks.push(Buffer.from(data)) };
  const host = { stdin: () => Readable.from(pieces), warn: (_, message) => warnings.push(message) };
  await writeJob({ source: ['-'], options, stages: [steps] }, output, sink, host);
  return { bytes: Buffer.concat(chunks), out: Buffer.concat(chunks).toString().trimEnd(), warnings };
}
