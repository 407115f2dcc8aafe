// What `--select`, `--drop`, `--rename` and `--index` come to together: one list of named expressions.
import { DataError, UsageError } from '../../errors/errors.js';
import { excerpt, quote, quoteSome } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { columnsIn } from '../../expr/syntax/tree.js';
import { type IndexLevel, storedLevel, unnamedLevel } from '../../frame/frame.js';
import { findName, requireName, splitNames } from '../../frame/names.js';
import { type NamedExpression, namedColumn } from '../item-list.js';
import type { Columns } from '../step.js';
import { parseRenames } from './rename.js';
import { type Selection, selectionsOf } from './select-list.js';

export interface ProjectOptions {
  readonly select?: readonly string[];
  readonly drop?: readonly string[];
  readonly rename?: readonly string[];
  readonly index?: readonly string[];
  readonly keepIndex?: boolean;
}

export interface Projection {
  /** The levels of the index, and then the data. */
  readonly items: readonly NamedExpression[];
  readonly index: readonly IndexLevel[];
  /** The columns that are left out, and whose names no item has taken. */
  readonly unselected: readonly NamedExpression[];
  readonly selected?: Columns['selected'];
}

export function resolveProjection(options: ProjectOptions, input: Columns, warn: Warn): Projection {
  const selected = selectionsOf(options.select ?? ['*'], input, warn);
  // `--drop` and `--index` may also name a column that was not selected.
  const leftOut = withoutNamesOf(input.names.map(namedColumn), options.select ? [...selected.values()] : []);
  const candidates = new Map<string, Selection>([
    ...leftOut.map((item) => [item.name, item] as const),
    ...selected,
  ]);
  const names = [...new Set([...selected.keys(), ...candidates.keys()])];
  const dropped = new Set(requireColumns(options.drop ?? [], names, '--drop'));
  const renames = resolveRenames(options.rename ?? [], names);
  const finalName = (name: string): string => renames.get(name) ?? name;

  // A level of the stored index that is selected by name becomes data.
  const stored = input.names
    .slice(0, input.indexLevels)
    .filter((name) => !selected.has(name) && !dropped.has(name));
  const levels = options.index ? resolveIndex(options.index, names, renames) : stored;
  const lost = stored.filter((name) => !levels.includes(name) && storedLevel(name).name !== null);
  if (lost.length > 0)
    warn(
      'dropped index',
      `--index replaces the stored index ${quoteSome(lost)}; --reset-index keeps it as a column`,
    );

  const isKept = (name: string): boolean =>
    options.keepIndex === true && !dropped.has(name) && storedLevel(name).name !== null;
  const data = [
    ...levels.filter((name) => isKept(name) && !selected.has(name)),
    ...[...selected.keys()].filter((name) => !dropped.has(name) && (isKept(name) || !levels.includes(name))),
  ];
  requireRenamesApply(renames, new Set([...levels, ...data]));

  const item = (name: string, as: string): NamedExpression => ({
    name: as,
    expression: (candidates.get(name) ?? namedColumn(name)).expression,
  });
  const items = [
    ...levels.map((name, level) => item(name, isKept(name) ? unnamedLevel(level) : finalName(name))),
    ...data.map((name) => item(name, finalName(name))),
  ];
  const index = levels.map((name) => ({
    ...storedLevel(finalName(name)),
    stored: !options.index,
    selected: selected.get(name)?.isListed && !dropped.has(name),
    kept: isKept(name),
  }));
  return {
    items,
    index,
    unselected: withoutNamesOf([...candidates.values()], items),
    selected: [...selected.keys()].filter((name) => !dropped.has(name)).map(finalName),
  };
}

/**
 * What an earlier step may need to know of a projection: the input columns that `--index` is made from, and the
 * column behind each new name. It needs no types, and leaves unknown names in `--index` for the projection to report.
 */
export function previewProjection(
  { select = [], rename = [], index = [] }: ProjectOptions,
  input: Columns,
): { indexSources: string[]; aliases: Map<string, string> } {
  const selected = selectionsOf(select, input, () => {});
  const names = [...new Set([...selected.keys(), ...input.names])];
  const expressions = new Map(
    names.map((name) => [name, (selected.get(name) ?? namedColumn(name)).expression]),
  );
  const renamed = parseRenames(rename).map(
    ([from, to]) => [to, expressions.get(names[findName(from, names)])] as const,
  );
  for (const [name, expression] of renamed) if (expression) expressions.set(name, expression);

  const known = [...expressions.keys()];
  const indexSources = index
    .flatMap((list) => splitNames(list, known))
    .flatMap((name) => expressions.get(known[findName(name, known)]) ?? [])
    .flatMap(columnsIn);
  const aliases = new Map<string, string>();
  for (const [name, expression] of expressions)
    if (expression.kind === 'column') aliases.set(name, expression.name);
  return { indexSources, aliases };
}

/** Names match ignoring case, so an item hides the columns that differ from it only in that. */
function withoutNamesOf(
  columns: readonly NamedExpression[],
  items: readonly NamedExpression[],
): NamedExpression[] {
  const names = items.map(({ name }) => name);
  return columns.filter(({ name }) => findName(name, names) < 0);
}

function requireColumns(lists: readonly string[], names: readonly string[], flag: string): string[] {
  return lists.flatMap((list) => splitNames(list, names)).map((name) => requireColumn(name, names, flag));
}

/** The exact name of a column. People expect `user.id` to be one under `--flatten`, but that runs last. */
function requireColumn(name: string, names: readonly string[], flag: string): string {
  const parent: string | undefined = names[findName(name.split('.', 1)[0], names)];
  if (parent !== undefined && findName(name, names) < 0) {
    throw new DataError(
      `${flag}: no column ${quote(name)}; if it is a field of ${quote(parent)}, --select ${excerpt(`'*, ${parent}.*'`)} makes the fields into columns, which --flatten does only after ${flag}`,
    );
  }
  return names[requireName(name, names, flag)];
}

function resolveRenames(lists: readonly string[], names: readonly string[]): Map<string, string> {
  const renames = new Map<string, string>();
  for (const [from, to] of parseRenames(lists)) {
    const name = requireColumn(from, names, '--rename');
    if (renames.has(name)) throw new UsageError(`--rename: ${quote(from)} is renamed twice`);
    renames.set(name, to);
  }
  return renames;
}

function requireRenamesApply(renames: ReadonlyMap<string, string>, result: ReadonlySet<string>): void {
  const absent = [...renames.keys()].find((name) => !result.has(name));
  if (absent !== undefined)
    throw new DataError(`--rename: ${quote(absent)} is left out by --select or --drop`);
  const sources = new Map<string, string>();
  for (const name of result) {
    const to = renames.get(name) ?? name;
    const other = sources.get(to);
    if (other !== undefined)
      throw new DataError(
        `--rename: the columns ${quote(other)} and ${quote(name)} would both be called ${quote(to)}`,
      );
    sources.set(to, name);
  }
}

/** `--index` takes a column's new name or its old one. Returns the old ones. */
function resolveIndex(
  lists: readonly string[],
  names: readonly string[],
  renames: ReadonlyMap<string, string>,
): string[] {
  const oldNames = new Map([
    ...names.map((name) => [name, name] as const),
    ...Array.from(renames, ([from, to]) => [to, from] as const),
  ]);
  return [
    ...new Set(
      requireColumns(lists, [...oldNames.keys()], '--index').map((name) => oldNames.get(name) as string),
    ),
  ];
}
