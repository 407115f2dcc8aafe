import { quote, visible } from '../../errors/quote.js';
import { type Field, STRING } from '../../frame/types.js';
import { JsonNumber, jsonText } from '../../json/tree.js';
import { canMatch } from './match.js';
import type { Pair } from './pairs.js';
import type { Rule } from './rules.js';
import { valueFor } from './substitutions.js';

/** The rest of a warning that starts with the rule, if the rule seems mistaken for the fields that it applies to. */
export function adviceOn(rule: Rule, fields: readonly Field[]): string | undefined {
  return alreadyNull(rule, fields) ?? matchesNoType(rule, fields) ?? writesText(rule, fields);
}

function alreadyNull({ pairs }: Rule, fields: readonly Field[]): string | undefined {
  const columnOfWord = new Map<string, string>();
  for (const { name, metadata } of fields.toReversed())
    for (const word of metadata?.nullWords ?? []) columnOfWord.set(word, name);
  // A long dict is a table of codes, in which a code such as NA for Namibia is no mistake.
  for (const { from, to } of pairs.slice(0, 100)) {
    const word = from.bare ?? from.value;
    const name =
      typeof word === 'string' && from.value !== null ? columnOfWord.get(word.toLowerCase()) : undefined;
    if (name === undefined) continue;
    return `: ${quote(word as string)} in column ${quote(name)} was already read as null; use ${quote(`null=${to.bare ?? 'VALUE'}`)}`;
  }
  return undefined;
}

function matchesNoType(rule: Rule, fields: readonly Field[]): string | undefined {
  const types = [...new Map(fields.map(({ type }) => [type.kind, type])).values()];
  if (rule.pattern) {
    if (types.some(({ kind }) => kind === 'string' || kind === 'mixed' || kind === 'null')) return undefined;
    return ' cannot match the type of any column; --schema and --types apply first, so to clean text and then type it, CAST in --select';
  }
  const matches = types.some((type) =>
    rule.pairs.some(({ from }) => canMatch(type, valueFor(from, rule, type))),
  );
  if (matches || rule.pairs.length === 0) return undefined;
  return ' cannot match the type of any column; quotes make a value text, and COLUMN:OLD=NEW reaches text and index columns';
}

/** In a rule that names a text column, a bare `true` or `1` is text, which may well not be what was meant. */
function writesText(rule: Rule, fields: readonly Field[]): string | undefined {
  const column = fields.find(({ type, isEmpty }) => type.kind === 'string' && !isEmpty);
  const typed = rule.pairs.find(looksTyped);
  if (!rule.columns || !column || !typed) return undefined;
  const entries = rule.pairs.map(
    ({ from, to }) => `${jsonText(valueFor(from, rule, STRING))}:${jsonText(to.value)}`,
  );
  const dict = `{${rule.columns.map((name) => `${JSON.stringify(name)}:{${entries.join(',')}}`).join(',')}}`;
  const kind = typeof typed.to.value === 'boolean' ? 'a boolean' : 'a number';
  return ` writes ${typed.to.bare} as text, since column ${quote(column.name)} is text; for ${kind} use --replace '${visible(dict).replaceAll("'", String.raw`'\''`)}', or quote the value to confirm text`;
}

function looksTyped({ from, to }: Pair): boolean {
  if (to.bare === undefined) return false;
  // Digits that replace digits, as in `zip:12345=99999`, are a code and are meant as text.
  const replacesCode = /^[-+\d. ]+$/.test(from.bare ?? String(from.value));
  return typeof to.value === 'boolean' || (to.value instanceof JsonNumber && !replacesCode);
}
