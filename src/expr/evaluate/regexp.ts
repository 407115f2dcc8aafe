import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { type Column, rangesOf, spansOf } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';
import { BOOLEAN, type DataType, INT, STRING } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import type { Bound } from './bound.js';
import { asScalar, asTexts } from './coerce.js';
import { invalidPattern, javaRegExp, javaReplacement, rememberingLast } from './patterns.js';
import { type Loop, strict } from './strict.js';
import { indexOfCell } from './utf8.js';
import { bytesOf, numbersOf } from './vectors.js';

const TEXT_LIST: DataType = { kind: 'list', item: STRING };

/** Makes a row's function of a text and a pattern out of one that takes the compiled pattern. */
function withRegExp<Rest extends Value[]>(
  compute: (text: string, regExp: RegExp, ...rest: Rest) => Value,
): (text: string, pattern: string, ...rest: Rest) => Value {
  const compile = rememberingLast(javaRegExp);
  return (text, pattern, ...rest) => {
    const regExp = compile(pattern);
    regExp.lastIndex = 0;
    try {
      return compute(text, regExp, ...rest);
    } catch (error) {
      // V8 compiles a pattern at its first use, and only then finds that it is too large.
      if (error instanceof SyntaxError) throw invalidPattern(pattern, error);
      if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
      throw new CastError(
        `the pattern ${quote(pattern)} overflows the stack on this text; repeat a class, as in [ab]*, and not a group`,
        { cause: error },
      );
    }
  };
}

export function rlike(given: readonly Bound[]): Bound {
  return strict(BOOLEAN, asTexts('RLIKE', given), {
    perRow: withRegExp((text, regExp) => regExp.test(text)),
  });
}

export function regexpExtract([text, pattern, group]: readonly Bound[]): Bound {
  const operands = [...asTexts('regexp_extract', [text, pattern]), asScalar('regexp_extract', group, INT)];
  return strict(STRING, operands, {
    perRow: withRegExp((subject, regExp, index: number) => {
      const match = regExp.exec(subject);
      if (!match) return '';
      if (index >= 0 && index < match.length) return match[index] ?? '';
      throw new CastError(`the pattern has no group ${index}; group 0 is the whole match`);
    }),
  });
}

export function regexpReplace([text, pattern, replacement, position]: readonly Bound[]): Bound {
  const first = asScalar('regexp_replace', position, INT);
  const known = first.constant?.value;
  if (known === undefined || (typeof known === 'number' && known < 1))
    throw new DataError('regexp_replace needs a constant position of 1 or more');
  let last: { regExp: RegExp; source: string; template: string } | undefined;
  return strict(STRING, [...asTexts('regexp_replace', [text, pattern, replacement]), first], {
    perRow: withRegExp((subject, regExp, source: string, from: number) => {
      if (from > Math.max(subject.length, 1)) return subject;
      const rest = subject.slice(from - 1);
      if (last?.regExp !== regExp || last.source !== source) {
        // As in Java, a fault in the replacement shows only once something matches.
        const match = regExp.exec(rest);
        if (!match) return subject;
        last = { regExp, source, template: javaReplacement(source, match) };
      }
      return subject.slice(0, from - 1) + rest.replace(regExp, last.template);
    }),
  });
}

export function split([text, pattern, limit]: readonly Bound[]): Bound {
  const operands = [...asTexts('split', [text, pattern]), asScalar('split', limit, INT)];
  const separator = literalOf(operands[1].constant?.value);
  return strict(TEXT_LIST, operands, {
    loop: separator === undefined ? undefined : splitLoop(separator),
    perRow: withRegExp(splitText),
    neverFails: separator !== undefined,
  });
}

/** The only text that a pattern such as `, `, `\.` or `[|]` matches. Undefined for any other pattern. */
function literalOf(pattern: Value | undefined): string | undefined {
  if (typeof pattern !== 'string') return undefined;
  const [, plain, escaped, bracketed] =
    /^(?:([^\\^$.|?*+()[\]{}]+)|\\([^A-Za-z\d])|\[([^\\^[\]])\])$/u.exec(pattern) ?? [];
  return plain ?? escaped ?? bracketed;
}

/** A positive limit is the most pieces there may be. The last of them then holds the rest of the text. */
function splitText(text: string, regExp: RegExp, limit: number): string[] {
  const isEmptyPattern = regExp.source === '(?:)';
  const pieces: string[] = [];
  let start = 0;
  for (const { index, 0: match } of text.matchAll(regExp)) {
    // Spark splits at an empty pattern into characters, with no empty piece after the last.
    if (pieces.length === limit - 1 || (isEmptyPattern && index === text.length)) break;
    // In Java, an empty match at the very start makes no piece.
    if (index + match.length === 0) continue;
    pieces.push(text.slice(start, index));
    start = index + match.length;
  }
  pieces.push(text.slice(start));
  return pieces;
}

/** The pieces are ranges of the text's own bytes. */
function splitLoop(literal: string): Loop {
  const separator = spansOf([literal]);
  return ([column, , limitColumn]): Column => {
    const text = bytesOf(column);
    const { length } = text;
    const limits = numbersOf(limitColumn);
    const offsets = new Int32Array(length + 1);
    let [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    let count = 0;
    for (let row = 0; row < length; row++) {
      for (let start = text.starts[row], found = 0; found >= 0; start = found + separator.bytes.length) {
        const isLast = count - offsets[row] === limits[row] - 1;
        found = isLast ? -1 : indexOfCell(text.bytes, start, text.ends[row], separator, 0);
        if (count === starts.length)
          [starts, ends] = [withCapacity(starts, count + 1), withCapacity(ends, count + 1)];
        starts[count] = start;
        ends[count++] = found < 0 ? text.ends[row] : found;
      }
      offsets[row + 1] = count;
    }
    const items = {
      ...text,
      length: count,
      valid: null,
      starts: starts.subarray(0, count),
      ends: ends.subarray(0, count),
    };
    return { layout: 'list', type: TEXT_LIST, length, valid: null, ...rangesOf(offsets), items };
  };
}
