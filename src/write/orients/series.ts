import { hasNulls, passes64Bits } from '../../frame/column.js';
import { type DataType, MIXED } from '../../frame/types.js';
import { SpillFile } from '../spill-file.js';
import { writeByColumn, writePartition } from './columns.js';
import type { OrientContext } from './context.js';

export function writeSeries(context: OrientContext): Promise<void> {
  const { encoder, fields, frame, sink } = context;
  const indexPartition = fields.length;
  const nullable = fields.map(() => false);
  const types = fields.map(({ type }) => type);
  return SpillFile.use(async (spill) => {
    for await (const batch of context.batches()) {
      const labels = [',', ...context.label(batch)];
      const items = fields.map((_, position) => {
        const column = batch.columns[frame.index.length + position];
        nullable[position] ||= hasNulls(column);
        // pandas has no dtype for nanoseconds beyond 64 bits.
        if (passes64Bits(column) && column.type.kind === 'timestamp') types[position] = MIXED;
        return [',', context.cells(batch, position)];
      });
      await spill.addRows(encoder, [...items, labels], batch.length);
    }
    await writeByColumn(context, async (position) => {
      await writePartition(
        context,
        spill,
        indexPartition,
        `{"name":${context.columnLabels[position]},"dtype":"${dtypeOf(types[position], nullable[position])}","index":[`,
      );
      await writePartition(context, spill, position, ',"data":[');
      await sink.write('}');
    });
  });
}

/** A dtype under which `pandas.Series` takes the column's JSON without loss. */
function dtypeOf(type: DataType, nullable: boolean): string {
  switch (type.kind) {
    case 'boolean':
      return nullable ? 'boolean' : 'bool';
    case 'integer':
      return (nullable ? (type.signed ? 'Int' : 'UInt') : type.signed ? 'int' : 'uint') + type.bits;
    case 'float':
      return `float${type.bits}`;
    case 'timestamp':
      return `datetime64[${type.unit}${type.instant ? ', UTC' : ''}]`;
    default:
      return 'object';
  }
}
