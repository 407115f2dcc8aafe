import { UsageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

/** In the order in which a prefix is tried, so that `s` is `series`. */
export const ORIENTS = [
  'dict',
  'list',
  'series',
  'split',
  'tight',
  'records',
  'index',
  'values',
  'map',
] as const;
export type Orient = (typeof ORIENTS)[number];

export function orientNamed(name: string): Orient {
  const orient = name !== '' && ORIENTS.find((candidate) => candidate.startsWith(name.toLowerCase()));
  if (orient) return orient;
  const hint = /[./\\]/.test(name)
    ? '; to write a file, use --output'
    : /json|table|parquet|arrow/i.test(name)
      ? '; --to names a format'
      : '';
  throw new UsageError(`${quote(name)} is not an orient; they are ${ORIENTS.join(', ')}${hint}`);
}
