import { CastError } from '../../cast/cast-error.js';
import { quote } from '../../errors/quote.js';
import { BOOLEAN, INT, STRING } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import { type Bound, strict } from './bound.js';
import { asScalar, coerced } from './coerce.js';
import { javaRegExp, likeTest } from './patterns.js';

const SURROGATE = /[\ud800-\udfff]/;

function codePoints(text: string): string | string[] {
  return SURROGATE.test(text) ? Array.from(text) : text;
}

export function textFunction(name: string, operand: Bound, change: (text: string) => string): Bound {
  return strict(STRING, [asScalar(name, operand, STRING)], change);
}

/** Spark's `trim` takes off spaces, and no other blanks. */
export function trimSpaces(text: string): string {
  let [start, end] = [0, text.length];
  while (text[start] === ' ') start++;
  while (end > start && text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

export function length(operand: Bound): Bound {
  if (operand.type.kind === 'binary') return strict(INT, [operand], (bytes: Uint8Array) => bytes.length);
  return strict(INT, [asScalar('length', operand, STRING)], (text: string) => codePoints(text).length);
}

export function concat(operands: readonly Bound[]): Bound {
  if (operands.every(({ type }) => type.kind === 'binary')) {
    return strict(operands[0].type, operands, (...parts: Uint8Array[]) => Buffer.concat(parts));
  }
  if (operands.some(({ type }) => type.kind === 'list')) {
    const lists = coerced('concat', operands);
    if (lists[0].type.kind === 'list')
      return strict(lists[0].type, lists, (...parts: Value[][]) => parts.flat());
  }
  return strict(
    STRING,
    operands.map((operand) => asScalar('concat', operand, STRING)),
    (...parts: string[]) => parts.join(''),
  );
}

/** Positions count from 1, or from the end if negative. */
export function substring([subject, ...range]: readonly Bound[]): Bound {
  const isBinary = subject.type.kind === 'binary';
  const operands = [
    isBinary ? subject : asScalar('substring', subject, STRING),
    ...range.map((operand) => asScalar('substring', operand, INT)),
  ];
  return strict<[string | Uint8Array, number, number]>(
    operands[0].type,
    operands,
    (whole, position, count = 2 ** 31 - 1) => {
      const units = typeof whole === 'string' ? codePoints(whole) : whole;
      const start = position > 0 ? position - 1 : position < 0 ? units.length + position : 0;
      const piece = units.slice(Math.max(start, 0), Math.max(start + count, 0));
      return Array.isArray(piece) ? piece.join('') : piece;
    },
  );
}

export function patternMatch(name: 'like' | 'ilike' | 'rlike', given: readonly Bound[]): Bound {
  const operands = given.map((operand) => asScalar(name.toUpperCase(), operand, STRING));
  const fold = (text: string): string => (name === 'ilike' ? text.toLowerCase() : text);
  let latest: { pattern: string; test: (text: string) => boolean } | undefined;
  const compile = (pattern: string): ((text: string) => boolean) => {
    try {
      if (name !== 'rlike') return likeTest(fold(pattern));
      const regExp = javaRegExp(pattern);
      return (text) => regExp.test(text);
    } catch (error) {
      throw new CastError(
        `${quote(pattern)} is not a valid pattern: ${(error as Error).message.split(': ').at(-1)}`,
      );
    }
  };
  return strict(BOOLEAN, operands, (text: string, pattern: string) => {
    if (latest?.pattern !== pattern) latest = { pattern, test: compile(pattern) };
    return latest.test(fold(text));
  });
}
