import { type Column, isNull } from '../../frame/column.js';
import { type Frame, prescan } from '../../frame/frame.js';
import { type DataType, type Field, mapLeaves, someLeaf } from '../../frame/types.js';

/**
 * A 64-bit count of nanoseconds reaches from 1677 to 2262, but Parquet's INT96 goes further. This looks ahead at the
 * columns that could have come from INT96, and returns fields in which those that go further have microseconds.
 * The frame that it returns is the one to read.
 */
export async function withinNanosecondRange(given: Frame): Promise<{ frame: Frame; fields: Field[] }> {
  const fields = [...given.fields];
  const undecided = new Set(
    [...fields.keys()].filter((at) => someLeaf(fields[at].type, isNanosecondInstant)),
  );
  if (undecided.size === 0) return { frame: given, fields };
  const frame = await prescan(given, ({ columns }) => {
    for (const at of undecided) {
      if (!overflows(columns[at])) continue;
      const type = mapLeaves(fields[at].type, (leaf) =>
        isNanosecondInstant(leaf) ? { ...leaf, unit: 'us' } : leaf,
      );
      fields[at] = { ...fields[at], type };
      undecided.delete(at);
    }
    return undecided.size > 0;
  });
  return { frame, fields };
}

function isNanosecondInstant(type: DataType): type is DataType & { kind: 'timestamp' } {
  return type.kind === 'timestamp' && type.unit === 'ns' && type.instant;
}

function overflows(column: Column): boolean {
  if (column.layout === 'struct') return column.children.some(overflows);
  if (column.layout === 'list') return overflows(column.items);
  if (column.layout !== 'fixed' || !Array.isArray(column.values) || !isNanosecondInstant(column.type))
    return false;
  return column.values.some((count, row) => BigInt.asIntN(64, count) !== count && !isNull(column, row));
}
