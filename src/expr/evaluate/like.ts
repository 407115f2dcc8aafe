import { CastError } from '../../cast/cast-error.js';
import { quote } from '../../errors/quote.js';
import { BOOLEAN } from '../../frame/types.js';
import type { Bound } from './bound.js';
import { asTexts } from './coerce.js';
import { changeCase } from './letter-case.js';
import { rememberingLast } from './patterns.js';
import { type Loop, strict } from './strict.js';
import { afterCharacters } from './utf8.js';
import { bytesOf, flagColumn } from './vectors.js';

// A compiled pattern has a number for each byte that must match, and these for `_` and `%`.
const ANY_CHARACTER = -1;
const ANY_TEXT = -2;
/** What follows the last token of a pattern. It matches nothing. */
const END = -3;

/** Undefined if a backslash escapes something other than `%`, `_` or itself. */
function compiled(pattern: string): Int16Array | undefined {
  const tokens = pattern.match(/\\?[\s\S]/gu) ?? [];
  if (tokens.some((token) => token[0] === '\\' && !/^\\[%_\\]$/.test(token))) return undefined;
  return Int16Array.from(
    tokens.flatMap((token) => {
      if (token === '%' || token === '_') return [token === '%' ? ANY_TEXT : ANY_CHARACTER];
      return [...Buffer.from(token.replace(/^\\/, ''))];
    }),
  );
}

/**
 * After a mismatch, only the latest `%` is tried again, with one more character. An earlier one could gain nothing,
 * so this never takes the exponential time that a regular expression might.
 */
function matches(pattern: Int16Array, bytes: Uint8Array, start: number, end: number): boolean {
  let next = 0;
  let afterWildcard = -1;
  let wildcardEnd = start;
  for (let at = start; at < end; ) {
    const wanted = next < pattern.length ? pattern[next] : END;
    next++;
    if (wanted === bytes[at]) at++;
    else if (wanted === ANY_CHARACTER) at = afterCharacters(bytes, at, end, 1);
    else if (wanted === ANY_TEXT) {
      if (next === pattern.length) return true;
      afterWildcard = next;
      wildcardEnd = at;
    } else {
      if (afterWildcard < 0) return false;
      wildcardEnd = afterCharacters(bytes, wildcardEnd, end, 1);
      at = wildcardEnd;
      next = afterWildcard;
    }
  }
  while (next < pattern.length && pattern[next] === ANY_TEXT) next++;
  return next === pattern.length;
}

function matchLoop(pattern: Int16Array): Loop {
  return ([column]) => {
    const { bytes, starts, ends } = bytesOf(column);
    const flags = new Uint8Array(column.length);
    for (let row = 0; row < flags.length; row++)
      flags[row] = Number(matches(pattern, bytes, starts[row], ends[row]));
    return flagColumn(flags);
  };
}

export function like(given: readonly Bound[]): Bound {
  const operands = asTexts('LIKE', given);
  const compile = rememberingLast(compiled);
  const text = operands[1].constant?.value;
  const known = typeof text === 'string' ? compile(text) : undefined;
  return strict(BOOLEAN, operands, {
    loop: known && matchLoop(known),
    perRow(subject: string, source: string): boolean {
      const pattern = compile(source);
      if (!pattern)
        throw new CastError(
          `${quote(source)} is not a valid pattern: a backslash escapes only %, _ and itself`,
        );
      const bytes = Buffer.from(subject);
      return matches(pattern, bytes, 0, bytes.length);
    },
    neverFails: known !== undefined,
  });
}

export function likeIgnoringCase(given: readonly Bound[]): Bound {
  return like(asTexts('ILIKE', given).map((operand) => changeCase('lower', [operand])));
}
