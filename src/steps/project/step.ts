import { columnsIn, INPUT_FILE_NAME } from '../../expr/syntax/tree.js';
import { type Frame, fieldNames } from '../../frame/frame.js';
import { evaluate } from '../evaluate.js';
import { type NamedExpression, namedColumn } from '../item-list.js';
import type { Operator, Step } from '../step.js';
import { parseRenames } from './rename.js';
import { type Projection, type ProjectOptions, resolveProjection } from './resolve.js';
import { hasStructStar } from './select-list.js';

export interface Project extends Operator, Projection {
  readonly kind: 'project';
}

/** `--select`, `--drop`, `--rename` and `--index` are one step, since each may name what another leaves out. */
export function projectSteps(options: ProjectOptions): Step<Project>[] {
  const { select, drop, rename, index, keepIndex } = options;
  if (!select && !drop && !rename && !index && !keepIndex) return [];
  // A list that cannot be parsed is refused before any input is read.
  parseRenames(rename ?? []);
  return [
    {
      keepsRows: true,
      isRowwise: true,
      needsTypes: hasStructStar(select ?? []),
      readsFileName: true,
      resolve: (input, warn) => projectOperator(resolveProjection(options, input, warn)),
    },
  ];
}

export function projectOperator(projection: Projection): Project {
  const { items, index, unselected, selected } = projection;
  const all = [...items, ...unselected];
  if (!all.some(({ name }) => name === INPUT_FILE_NAME)) all.push(namedColumn(INPUT_FILE_NAME));
  const expressions = new Map(all.map(({ name, expression }) => [name, expression]));
  const sourceOf = (name: string): string | undefined => {
    const expression = expressions.get(name);
    return expression?.kind === 'column' ? expression.name : undefined;
  };
  const itemsFor = (wanted: ReadonlySet<string>): NamedExpression[] =>
    all.filter(({ name }) => wanted.has(name));
  return {
    ...projection,
    kind: 'project',
    output: {
      names: items.map(({ name }) => name),
      indexLevels: index.length,
      unselected: unselected.map(({ name }) => name),
      selected,
    },
    run: (frame, { wanted }) => project(frame, itemsFor(wanted), projection),
    lineage: {
      sourceOf,
      reads: (wanted) =>
        itemsFor(wanted).flatMap(({ expression }) =>
          expression.kind === 'column' ? [] : columnsIn(expression),
        ),
    },
    passesFilter: (name) => sourceOf(name) !== undefined,
  };
}

function project(frame: Frame, wanted: readonly NamedExpression[], { items, index }: Projection): Frame {
  const names = fieldNames(frame);
  const present = new Set(names);
  // An unnamed last column of a CSV is dropped once it has turned out empty, and then nothing is selected from it.
  const isVanished = ({ name, expression }: NamedExpression): boolean =>
    expression.kind === 'column' &&
    !present.has(expression.name) &&
    (expression.name !== INPUT_FILE_NAME || !items.some((item) => item.name === name));
  // The name of a stored level can differ from that of its field, and only the frame knows it.
  const levels = index.map((level, at) => {
    const own = level.stored && level.name === null ? frame.index[names.indexOf(items[at].name)] : undefined;
    return own ? { ...own, stored: true } : level;
  });
  return {
    ...evaluate(
      frame,
      wanted.filter((item, at) => at < index.length || !isVanished(item)),
      '--select',
    ),
    index: levels,
  };
}
