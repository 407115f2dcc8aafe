// Damages Parquet and Arrow files at random. The result must be valid JSON, or an error that one of the readers' own
// checks raised. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataError } from '../src/errors/errors.js';
import { DamageError, damaged } from '../src/read/columnar/damage.js';
import { fixture } from './support/command.js';
import { converted, SEED } from './support/in-process.js';

const RUNS = {
  numRuns: Number(process.env.FUZZ_RUNS ?? 200),
  seed: Number(process.env.FUZZ_SEED ?? SEED.seed),
  endOnFailure: true,
};
const SAMPLES = {
  parquet: [
    'people.parquet',
    'nested.parquet',
    'types.parquet',
    'writers/pyarrow-snappy.parquet',
    'writers/pyarrow-pages-v2.parquet',
    'writers/pyarrow-encodings.parquet',
    'writers/pandas-labels-levels.parquet',
    'writers/spark-shredded.parquet',
    'writers/spark-variant-types.parquet',
    'writers/pyarrow-zstd.parquet',
    'writers/pyarrow-gzip.parquet',
    'writers/pyarrow-brotli.parquet',
    'writers/pyarrow-all-lz4.parquet',
    'writers/pandas-range.parquet',
    'writers/spark-variant.parquet',
  ],
  arrow: [
    'writers/pyarrow-uncompressed.arrow',
    'writers/pyarrow-lz4.arrow',
    'writers/pyarrow-stream.arrows',
    'writers/polars.arrow',
    'writers/pyarrow-rare-types.arrow',
    'writers/pyarrow-dictionary-changes.arrows',
  ],
};
const utf8 = new TextDecoder('utf-8', { fatal: true });

const replacement = fc.oneof(
  fc.constantFrom([0], [1], [0xff], [0x7f], [0xff, 0xff, 0xff, 0x07]),
  fc.noBias(fc.uint8Array({ minLength: 1, maxLength: 1 })),
);
const edits = fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), replacement), { minLength: 1, maxLength: 3 });

test.each(['parquet', 'arrow'])('damaged %s', async (from) => {
  let refusals = 0;
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.constantFrom(...SAMPLES[from])), edits, async (name, edits) => {
      const bytes = readFileSync(fixture(name));
      for (const [where, added] of edits) Buffer.from(added).copy(bytes, where % bytes.length);
      try {
        JSON.parse(utf8.decode((await converted(bytes, { orient: 'records', options: { from } })).bytes));
      } catch (error) {
        if (
          !(error instanceof DataError) ||
          !(error.cause === undefined || error.cause instanceof DamageError)
        )
          throw error;
        expect(error.message).not.toMatch(/[^ -~\u00a0-\uffff]/);
        refusals++;
      }
    }),
    RUNS,
  );
  expect(refusals).toBeGreaterThan(RUNS.numRuns / 10);
});

test.each([
  new TypeError('a bug'),
  new RangeError('Array buffer allocation failed'),
  new Error('from onWarning'),
  'text',
])('%s is not called damage', (error) => expect(damaged('a.parquet', 'Parquet', error)).toBe(error));
