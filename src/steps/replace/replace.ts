import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { type Frame, mapBatches, prescan } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';
import { ColumnRules, meaning } from './column.js';
import { canMatch } from './match.js';
import type { Rule } from './rules.js';

/** The rules, with exact column names, and the index's columns, which only a rule that names them changes. */
export interface Replacing {
  readonly rules: readonly Rule[];
  readonly spared: ReadonlySet<string>;
}

function applies(rule: Rule, { name }: Field, spared: ReadonlySet<string>): boolean {
  return rule.columns?.includes(name) ?? !spared.has(name);
}

function rulesFor(field: Field, { rules, spared }: Replacing): ColumnRules {
  return new ColumnRules(
    field,
    rules.filter((rule) => applies(rule, field, spared)),
  );
}

/** The names of the fields that some rule could change. */
export function changedColumns(fields: readonly Field[], replacing: Replacing): Set<string> {
  return new Set(fields.filter((field) => !rulesFor(field, replacing).isIdle).map(({ name }) => name));
}

export async function replace(frame: Frame, replacing: Replacing, warn: Warn): Promise<Frame> {
  const columns = frame.fields.map((field) => rulesFor(field, replacing));
  const isOpen = (): boolean => columns.some((column) => !column.isSettled);
  // A replacement changes a column's type only if it happens, which takes a look at the rows to know.
  if (!frame.repeatable) for (const column of columns) column.assumeAllMatch();
  else if (isOpen()) {
    await prescan(frame, (batch) => {
      for (const [at, column] of columns.entries()) if (!column.isSettled) column.note(batch.columns[at]);
      return isOpen();
    });
  }

  const replacers = columns.map((column) => (column.isIdle ? undefined : column.replacer(warn)));
  const fields = frame.fields.map((field, at) =>
    replacers[at] ? { name: field.name, type: columns[at].type } : field,
  );
  return mapBatches(frame, { fields }, (batch) => ({
    length: batch.length,
    columns: batch.columns.map((column, at) => replacers[at]?.(column) ?? column),
  }));
}

/** A warning for each rule that cannot do what it seems meant to among these fields. */
export function futileRules(fields: readonly Field[], { rules, spared }: Replacing): string[] {
  return rules.flatMap((rule) => {
    const reached = fields.filter((field) => applies(rule, field, spared));
    const about = `--replace ${quote(rule.source)}`;
    for (const { from, to } of rule.pairs.slice(0, 100)) {
      const word = (from.bare ?? from.value) as string;
      const nulled =
        typeof word === 'string' &&
        from.value !== null &&
        reached.find(({ metadata }) => metadata?.nullWords?.includes(word.toLowerCase()));
      if (nulled)
        return [
          `${about}: ${quote(word)} in column ${quote(nulled.name)} was already read as null; use ${quote(`null=${to.bare ?? 'VALUE'}`)}`,
        ];
    }
    const matches = ({ type }: Field): boolean =>
      rule.pattern
        ? ['string', 'mixed', 'null'].includes(type.kind)
        : rule.pairs.some(({ from }) => canMatch(type, meaning(from, rule, type)));
    if (reached.some(matches) || (!rule.pattern && rule.pairs.length === 0)) return [];
    return [
      `${about} cannot match the type of any column; ${rule.pattern ? '--schema and --types apply first, so to clean text and then type it, CAST in --select' : 'quotes make a value text, and COLUMN:OLD=NEW reaches text and index columns'}`,
    ];
  });
}
