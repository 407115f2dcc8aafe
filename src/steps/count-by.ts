import { KeyTable } from '../compute/key-table.js';
import { jsonCells } from '../encode/json-cells.js';
import { asBuffer, type Column, isNull, type Spans } from '../frame/column.js';
import { numberIdentity, survivesDouble } from '../frame/exact.js';
import { type Batch, type Frame, fieldNames } from '../frame/frame.js';
import { withCapacity } from '../frame/grow.js';
import { requireName } from '../frame/names.js';
import { copyBatch, takeBatch } from '../frame/take.js';
import { BIGINT } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';

/** A row for each group, in first-seen order, with its size in the column `countName`. */
export function countBy(frame: Frame, names: readonly string[], countName: string): Frame {
  const positions = names.map((name) => requireName(name, fieldNames(frame), '--count-by'));
  return {
    fields: [...positions.map((position) => frame.fields[position]), { name: countName, type: BIGINT }],
    index: [],
    repeatable: frame.repeatable,
    async *batches(): AsyncIterable<Batch> {
      const tables = positions.map(() => new KeyTable());
      const firstRows: Batch[] = [];
      let counts = new Float64Array(64);
      let groupCount = 0;
      for await (const { length, columns } of frame.batches()) {
        const keys = { length, columns: positions.map((position) => columns[position]) };
        const groups = new Int32Array(length);
        for (const [level, column] of keys.columns.entries()) refine(groups, column, tables[level]);
        counts = withCapacity(counts, groupCount + length);
        const fresh: number[] = [];
        for (let row = 0; row < length; row++) if (counts[groups[row]]++ === 0) fresh.push(row);
        if (fresh.length > 0) firstRows.push(copyBatch(takeBatch(keys, Int32Array.from(fresh))));
        groupCount += fresh.length;
      }
      let done = 0;
      for (const { length, columns } of firstRows) {
        const values = counts.subarray(done, done + length);
        yield {
          length,
          columns: [...columns, { layout: 'fixed', type: BIGINT, length, valid: null, values }],
        };
        done += length;
      }
    },
  };
}

/** Splits each row's group by one more column. A null is filed under the complement of its group, where no value is. */
function refine(groups: Int32Array, column: Column, table: KeyTable): void {
  if (column.type.kind === 'float') {
    refineByNumber(groups, column, table);
    return;
  }
  const { bytes, starts, ends }: Spans = column.layout === 'bytes' ? column : jsonCells(column);
  for (let row = 0; row < groups.length; row++) {
    groups[row] = isNull(column, row)
      ? table.add(bytes, 0, 0, ~groups[row])
      : table.add(bytes, starts[row], ends[row], groups[row]);
  }
}

/** `1.5` and `1.50` are one group, but numbers that differ only past a double's digits are two. */
function refineByNumber(groups: Int32Array, column: Column, table: KeyTable): void {
  const number = new Float64Array(1);
  const numberBytes = new Uint8Array(number.buffer);
  for (const [row, value] of valuesOf(column).entries()) {
    const isLong = column.layout === 'json' && value !== null && column.ends[row] - column.starts[row] > 15;
    const text = isLong
      ? asBuffer(column.bytes).toString('latin1', column.starts[row], column.ends[row])
      : '0';
    const bytes = survivesDouble(text) ? numberBytes : Buffer.from(numberIdentity(text));
    number[0] = Number.isNaN(value) ? Number.NaN : (value as number) + 0;
    groups[row] =
      value === null ? table.add(bytes, 0, 0, ~groups[row]) : table.add(bytes, 0, bytes.length, groups[row]);
  }
}
