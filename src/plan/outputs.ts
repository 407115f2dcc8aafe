import { UsageError } from '../errors/errors.js';
import { quote, quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { parseSelectList, type Selection } from '../expr/syntax/select-list.js';
import { type IndexLevel, storedLevel } from '../frame/frame.js';
import { findName, requireName, splitNames } from '../frame/names.js';
import type { Query } from './query.js';

/** The columns that are written, those of the index first: what `--select`, `--drop` and `--index` come to. */
export interface Outputs {
  readonly selections: readonly Selection[];
  readonly index: readonly IndexLevel[];
}

export function requireNames(lists: readonly string[], names: readonly string[], flag: string): string[] {
  const known = new Set(names);
  return lists
    .flatMap((list) => splitNames(list, names))
    .map((name) => (known.has(name) ? name : names[requireName(name, names, flag)]));
}

function column(name: string): Selection {
  return { name, expression: { kind: 'column', name } };
}

/** `names` are those of the input to `--select`, and start with the stored index's `levels`. */
export function planOutputs(
  query: Query,
  names: readonly string[],
  levels: readonly string[],
  warn: Warn,
): Outputs | undefined {
  if (!query.select && !query.drop && !query.index) return undefined;
  const selected = selections(query.select ?? ['*'], names, levels);
  const byName = new Map(selected.map((selection) => [selection.name, selection]));
  const selectedNames = [...byName.keys()];
  const visible = [
    ...selectedNames,
    ...names.filter((name) => findName(name, query.select ? selectedNames : []) < 0 && !byName.has(name)),
  ];
  const dropped = new Set(requireNames(query.drop ?? [], visible, '--drop'));

  // A level of the stored index that is selected by name becomes data.
  const kept = levels.filter((name) => !byName.has(name) && !dropped.has(name));
  const indexNames = query.index ? [...new Set(requireNames(query.index, visible, '--index'))] : kept;
  const lost = kept.filter((name) => !indexNames.includes(name) && storedLevel(name).name !== null);
  if (lost.length > 0)
    warn(
      'dropped index',
      `--index replaces the stored index ${quoteSome(lost)}; --reset-index keeps it as a column`,
    );
  return {
    selections: [
      ...indexNames.map((name) => byName.get(name) ?? column(name)),
      ...selected.filter(({ name }) => !indexNames.includes(name) && !dropped.has(name)),
    ],
    index: indexNames.map((name) => ({ ...storedLevel(name), stored: !query.index })),
  };
}

/** `*` leaves out what is listed before it, and what is listed after it under a name that it has takes that place. */
function selections(
  lists: readonly string[],
  names: readonly string[],
  levels: readonly string[],
): Selection[] {
  const chosen = new Map<string, Selection>();
  const listed = new Set<string>();
  for (const item of lists.flatMap((list) => parseSelectList(list, names))) {
    if (item === '*') {
      for (const name of names.slice(levels.length)) if (!chosen.has(name)) chosen.set(name, column(name));
      continue;
    }
    if (listed.has(item.name))
      throw new UsageError(`--select: ${quote(item.name)} is there twice; AS gives one another name`);
    listed.add(item.name);
    chosen.set(item.name, item);
  }
  return [...chosen.values()];
}
