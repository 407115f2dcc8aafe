import { DataError } from '../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../errors/limits.js';
import { quote } from '../errors/quote.js';
import type { Column } from '../frame/column.js';
import { type Frame, mapBatches } from '../frame/frame.js';
import type { DataType, Field, TypeOf } from '../frame/types.js';
import { childrenOf } from '../frame/values.js';
import type { Columns, Operator, Step } from './step.js';

interface FlattenOptions {
  readonly flatten?: boolean;
  readonly keySeparator?: string;
}

interface Flatten extends Operator {
  readonly kind: 'flatten';
}

/** A column of the result, with the names that lead to it. */
interface Leaf {
  readonly path: readonly string[];
  readonly field: Field;
}

/** `--flatten` makes the fields of structs into columns, to any depth. */
export function flattenSteps({ flatten, keySeparator = '.' }: FlattenOptions): Step<Flatten>[] {
  if (!flatten) return [];
  const resolve = ({ fields: input = [], indexLevels }: Columns): Flatten => {
    const leaves = input.flatMap((field, at) =>
      at < indexLevels ? [{ path: [field.name], field }] : leavesOf(field, []),
    );
    const fields = namedFields(leaves, keySeparator);
    const run = (frame: Frame): Frame =>
      mapBatches(frame, { fields }, ({ length, columns }) => ({
        length,
        columns: input.flatMap(({ type }, at) =>
          at < indexLevels ? [columns[at]] : leafColumns(columns[at], type),
        ),
      }));
    return { kind: 'flatten', output: { names: fields.map(({ name }) => name), indexLevels }, run };
  };
  return [{ resolve, needsTypes: true, keepsRows: true, isRowwise: true }];
}

/** A struct with no fields stays a column, since it would otherwise vanish. */
function hasFields(type: DataType): type is TypeOf<'struct'> {
  return type.kind === 'struct' && type.fields.length > 0;
}

function leavesOf(field: Field, parents: readonly string[]): Leaf[] {
  const path = [...parents, field.name];
  return hasFields(field.type)
    ? field.type.fields.flatMap((child) => leavesOf(child, path))
    : [{ path, field }];
}

function leafColumns(column: Column, type: DataType): Column[] {
  if (!hasFields(type)) return [column];
  return childrenOf(column).flatMap((child, at) => leafColumns(child, type.fields[at].type));
}

function namedFields(leaves: readonly Leaf[], separator: string): Field[] {
  if (leaves.length > MAX_COLUMNS) throw tooManyColumns('--flatten');
  const describe = ([column, ...fields]: readonly string[]): string =>
    fields.length === 0
      ? `the column ${quote(column)}`
      : `the field ${fields.map(quote).join('.')} of ${quote(column)}`;
  const paths = new Map<string, readonly string[]>();
  return leaves.map(({ path, field }) => {
    const name = path.join(separator);
    const other = paths.get(name);
    if (other) {
      throw new DataError(
        `--flatten: ${describe(other)} and ${describe(path)} would both be ${quote(name)}; --key-separator or --rename keeps them apart`,
      );
    }
    paths.set(name, path);
    return path.length === 1 ? field : { name, type: field.type };
  });
}
