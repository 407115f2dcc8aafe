import { hasNulls, passes64Bits } from '../../frame/column.js';
import { type DataType, MIXED } from '../../frame/types.js';
import { Shelf } from '../spill-file.js';
import { writeByColumn, writeLane } from './columns.js';
import type { Document } from './document.js';

export function writeSeries(document: Document): Promise<void> {
  const { encoder, fields, frame, sink } = document;
  const indexLane = fields.length;
  const nullable = fields.map(() => false);
  const types = fields.map(({ type }) => type);
  return Shelf.use(async (shelf) => {
    for await (const batch of document.batches()) {
      const labels = [',', ...document.label(batch)];
      const items = fields.map((_, position) => {
        const column = batch.columns[frame.index.length + position];
        nullable[position] ||= hasNulls(column);
        // pandas has no dtype for nanoseconds beyond 64 bits.
        if (passes64Bits(column) && column.type.kind === 'timestamp') types[position] = MIXED;
        return [',', document.cells(batch, position)];
      });
      await shelf.addRows(encoder, [...items, labels], batch.length);
    }
    await writeByColumn(document, async (position) => {
      const { name } = fields[position];
      await writeLane(
        document,
        shelf,
        indexLane,
        `{"name":${JSON.stringify(name)},"dtype":"${dtypeOf(types[position], nullable[position])}","index":[`,
      );
      await writeLane(document, shelf, position, ',"data":[');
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
