import type { Rule } from './rules.js';

export type Pattern = NonNullable<Rule['pattern']>;

/**
 * Applies patterns to one text at once: each looks at the original, and where two matches overlap the later
 * pattern wins. Undefined if none matches.
 */
export function rewritten(text: string, patterns: readonly Pattern[]): string | null | undefined {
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
