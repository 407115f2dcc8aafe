import { CastError } from '../../cast/cast-error.js';

export interface Pattern {
  readonly regExp: RegExp;
  /**
   * This is used on text that has no surrogates. It lacks the `u` flag if that changes nothing for such text, because
   * V8 can hand a match that backtracks too much to its linear engine only without the flag.
   */
  readonly simpleRegExp: RegExp;
  /** Null empties each cell that matches. */
  readonly to: string | null;
}

/** Half of a character that takes two UTF-16 units, such as an emoji. */
const SURROGATE = /[\ud800-\udfff]/;
/** `\p{L}`, `\u{41}` and an escaped surrogate mean something else without the `u` flag. */
const UNICODE_ESCAPE = /\\(?:p|u\{|ud[89a-f])/i;

/** Throws a SyntaxError. */
export function compilePattern(source: string, flags: string, to: string | null): Pattern {
  const compile = (all: string): RegExp => new RegExp(source, [...new Set(`${all}g`)].join(''));
  let regExp: RegExp;
  try {
    // With the `u` flag an emoji is one character, but needless escapes such as `\-` are errors.
    regExp = compile(`${flags}u`);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    regExp = compile(flags);
  }
  // The flag also changes which letters `i` takes to be the same.
  const needsUnicode = flags.includes('i') || UNICODE_ESCAPE.test(source) || SURROGATE.test(source);
  return { regExp, simpleRegExp: needsUnicode ? regExp : compile(flags.replaceAll('u', '')), to };
}

/**
 * Applies all the patterns at once. Each one sees the original text, and where two matches overlap the later
 * pattern wins. The result is undefined if none matches.
 */
export function rewritten(text: string, patterns: readonly Pattern[]): string | null | undefined {
  try {
    return withMatchesReplaced(text, patterns);
  } catch (error) {
    // V8 throws this when backtracking overflows its stack, or when the result is too long for a string.
    if (!(error instanceof RangeError)) throw error;
    throw new CastError(
      `a pattern of --replace ran out of memory on a text of ${text.length} characters; a repeated class such as [ab]* needs less than a repeated group such as (a|b)*`,
    );
  }
}

function withMatchesReplaced(text: string, patterns: readonly Pattern[]): string | null | undefined {
  const form = SURROGATE.test(text) ? 'regExp' : 'simpleRegExp';
  const matching = patterns.filter((pattern) => text.search(pattern[form]) >= 0);
  const last = matching.at(-1);
  if (last === undefined || last.to === null) return last?.to;
  if (matching.length === 1) return text.replace(last[form], last.to);

  const taken = new Uint8Array(text.length + 1);
  const edits: { start: number; end: number; text: string }[] = [];
  for (const { [form]: regExp, to } of matching.toReversed()) {
    for (const match of to === null ? [] : text.matchAll(regExp)) {
      const [start, end] = [match.index, match.index + match[0].length];
      if (taken.subarray(start, end).includes(1) || (start === end && taken[start] && taken[start - 1]))
        continue;
      taken.fill(1, start, end);
      edits.push({ start, end, text: expanded(to as string, match) });
    }
  }
  edits.sort((a, b) => a.start - b.start || a.end - b.end);
  return (
    edits.map((edit, at) => text.slice(edits[at - 1]?.end ?? 0, edit.start) + edit.text).join('') +
    text.slice(edits.at(-1)?.end)
  );
}

/** Fills in `$1`, `$&`, `$<name>` and `$$` as `String.prototype.replace` does. */
function expanded(template: string, match: RegExpExecArray): string {
  return template.replace(
    /\$(?:([$&])|([1-9]\d?)|<(\w+)>)/g,
    (all, mark?: string, number?: string, name?: string) => {
      if (mark) return mark === '$' ? mark : match[0];
      if (name) return match.groups?.[name] ?? '';
      if (Number(number) < match.length) return match[Number(number)] ?? '';
      return Number(all[1]) < match.length ? (match[Number(all[1])] ?? '') + all.slice(2) : all;
    },
  );
}
