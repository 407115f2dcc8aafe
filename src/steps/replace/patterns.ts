import { CastError } from '../../cast/cast-error.js';
import type { Rule } from './rules.js';

export type Pattern = NonNullable<Rule['pattern']>;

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
  const matching = patterns.filter(({ regExp }) => text.search(regExp) >= 0);
  const last = matching.at(-1);
  if (last === undefined || last.to === null) return last?.to;
  if (matching.length === 1) return text.replace(last.regExp, last.to);

  const taken = new Uint8Array(text.length + 1);
  const edits: { start: number; end: number; text: string }[] = [];
  for (const { regExp, to } of matching.toReversed()) {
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
