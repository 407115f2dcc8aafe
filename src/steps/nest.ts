import { DataError } from '../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../errors/limits.js';
import { quote } from '../errors/quote.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, fieldNames, mapBatches } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import type { Operator, Step } from './step.js';

interface NestOptions {
  readonly nest?: boolean;
  readonly keySeparator?: string;
}

interface Nest extends Operator {
  readonly kind: 'nest';
}

/** A column of the input, or a struct of them. `position` is that of the first column under it. */
interface Node {
  readonly position: number;
  readonly children?: Map<string, Node>;
}

/** `--nest` makes structs of the columns whose names have a separator in them. */
export function nestSteps({ nest, keySeparator = '.' }: NestOptions): Step<Nest>[] {
  if (!nest) return [];
  return [
    {
      keepsRows: true,
      isRowwise: true,
      resolve: ({ names, indexLevels }) => ({
        kind: 'nest',
        output: { names: [...treeOf(names, indexLevels, keySeparator).keys()], indexLevels },
        run: (frame) => nested(frame, treeOf(fieldNames(frame), indexLevels, keySeparator)),
      }),
    },
  ];
}

function treeOf(names: readonly string[], indexLevels: number, separator: string): Map<string, Node> {
  const root = new Map<string, Node>();
  for (const [position, name] of names.entries()) {
    const pieces = name.split(separator);
    const path = position < indexLevels || pieces.includes('') ? [name] : pieces;
    if (path.length > MAX_DEPTH) throw new DataError(`--nest: ${quote(name)} would be ${TOO_DEEP}`);
    let siblings = root;
    for (const [depth, key] of path.entries()) {
      const isLast = depth === path.length - 1;
      const known = siblings.get(key);
      if (known && (isLast || !known.children)) {
        throw new DataError(
          `--nest: the columns ${quote(names[known.position])} and ${quote(name)} clash, since one would be inside the other; --key-separator or --rename keeps them apart`,
        );
      }
      const node = known ?? { position, children: isLast ? undefined : new Map() };
      siblings.set(key, node);
      siblings = node.children ?? siblings;
    }
  }
  return root;
}

function nested(frame: Frame, root: ReadonlyMap<string, Node>): Frame {
  const bind = ([name, { position, children }]: [string, Node]): {
    field: Field;
    read(batch: Batch): Column;
  } => {
    if (!children)
      return { field: { ...frame.fields[position], name }, read: (batch) => batch.columns[position] };
    const members = Array.from(children, bind);
    const type = { kind: 'struct', fields: members.map(({ field }) => field) } as const;
    return {
      field: { name, type },
      read: (batch) => ({
        layout: 'struct',
        type,
        length: batch.length,
        valid: null,
        children: members.map(({ read }) => read(batch)),
      }),
    };
  };
  const outputs = Array.from(root, bind);
  return mapBatches(frame, { fields: outputs.map(({ field }) => field) }, (batch) => ({
    length: batch.length,
    columns: outputs.map(({ read }) => read(batch)),
  }));
}
