import type { Field } from '../../frame/types.js';

/** What pandas calls the columns of a table: labels that may be numbers, or tuples with a value for each level. */
export interface ColumnLabels {
  /** For each column, the JSON of its label at each level. */
  readonly labels: readonly (readonly string[])[];
  readonly levelNames: readonly (string | null)[];
}

/** A column that has no label goes by its name. As in pandas, empty strings fill the levels that it lacks. */
export function columnLabels(fields: readonly Field[]): ColumnLabels {
  let levelNames: ColumnLabels['levelNames'] | undefined;
  for (const { metadata } of fields) {
    const names = metadata?.label?.levelNames;
    if (names && names.length > (levelNames?.length ?? 0)) levelNames = names;
  }
  const allNames = levelNames ?? [null];
  const labels = fields.map(({ name, metadata }) => {
    const levels = metadata?.label?.levels ?? [JSON.stringify(name)];
    return allNames.map((_, level) => levels[level] ?? '""');
  });
  return { labels, levelNames: allNames };
}
