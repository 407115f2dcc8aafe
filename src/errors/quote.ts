const LONGEST_QUOTE = 60;
// Not `\p{Cc}`, which would load Unicode's tables at every start.
const CONTROLS_AND_BIDI = /[^ -~\xa0-\u2029\u202f-\u2065\u206a-\uffff]/g;
const SHORT_ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

/** Spells out the characters that a terminal would obey instead of show. */
export function visible(text: string): string {
  return text.replace(
    CONTROLS_AND_BIDI,
    (control) => SHORT_ESCAPES.get(control) ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Text from a file or a flag, made short and harmless for a message. */
export function excerpt(text: string): string {
  return visible(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function quote(text: string): string {
  return `"${excerpt(text)}"`;
}

/** The first few of some names, quoted, for a message. */
export function quoteSome(names: readonly string[], most = 8): string {
  const shown = names.slice(0, most).map(quote).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}
