import { quote } from '../../errors/quote.js';
import { rangeTest, unscaled } from '../../frame/exact.js';
import { BIGINT, type DataType, DOUBLE, INT, STRING } from '../../frame/types.js';
import type { Tokens } from './tokens.js';
import type { Expression } from './tree.js';

const INTEGER_SUFFIXES = new Map([
  ['y', 8],
  ['s', 16],
  ['l', 64],
] as const);

export function literal(value: string | number): Expression {
  return { kind: 'literal', type: typeof value === 'string' ? STRING : INT, value };
}

/** Reads the next texts in quotes. As in Spark, several in a row are one. */
export function textLiteral(tokens: Tokens): Expression {
  let value = '';
  while (tokens.next.kind === 'text') value += tokens.take().value;
  return literal(value);
}

/** Reads the next token as a number, in the type that Spark gives its digits and its suffix. */
export function numberLiteral(tokens: Tokens, sign: string): Expression {
  const { value: spelled, start } = tokens.take();
  const [, digits, suffix] = /^(.*?)(bd|[lsydf]?)$/.exec(spelled.toLowerCase()) as RegExpExecArray;
  const text = sign + digits;
  const outOfRange = (): Error => tokens.error(`${quote(spelled)} is out of range for its type`, start);
  if (suffix === 'f' || suffix === 'd' || (suffix === '' && digits.includes('e'))) {
    const value = suffix === 'f' ? Math.fround(Number(text)) : Number(text);
    if (!Number.isFinite(value)) throw outOfRange();
    return { kind: 'literal', type: suffix === 'f' ? { kind: 'float', bits: 32 } : DOUBLE, value };
  }
  const scale = /\.(\d*)/.exec(digits)?.[1].length ?? 0;
  const value = unscaled(text, scale);
  const bits = INTEGER_SUFFIXES.get(suffix as 'y');
  if (value === undefined) throw outOfRange();
  const integers = bits ? [{ ...INT, bits }] : suffix === '' ? [INT, BIGINT] : [];
  const decimal: DataType = {
    kind: 'decimal',
    precision: Math.max(String(value).replace('-', '').length, scale),
    scale,
  };
  const type = digits.includes('.') ? undefined : integers.find((integer) => rangeTest(integer)(value));
  if (bits && !type) throw outOfRange();
  return { kind: 'literal', type: type ?? decimal, value };
}
