import type { TypeStats } from '../../cast/type-stats.js';
import { KeyTable } from '../../compute/key-table.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { Container, RowShape } from '../../wasm/json-codes.js';
import type { ReadContext } from '../context.js';
import { LABELS, type Scanner } from './scanner.js';
import { type Layout, SequenceReader } from './sequence.js';
import type { Walker } from './walker.js';

/** What a first pass over one file found. */
export interface InferredSchema {
  readonly layout: Layout;
  readonly indexNames: readonly string[];
  readonly dataNames: readonly string[];
  readonly rowCount: number;
  /** All the labels of a `dict`, if its columns do not have the same labels in the same order. */
  readonly labels?: KeyTable;
}

/** The columns have different lengths, so they do not make a table. */
export class UnevenError extends DataError {}

/** Finds the columns and the kinds of their values. In a single pass, only the first block is read for that. */
export async function inferSchema(
  layout: Layout,
  scanner: Scanner,
  walker: Walker,
  options: ReadContext,
  maxRows: number,
  statsOf: (name: string) => TypeStats,
): Promise<InferredSchema> {
  const indexNames = new Set<string>();
  const dataNames = new Set(layout.names);
  const isZipped = layout.sequences.length > 1;
  const labels = new Labels();
  const counts: number[] = [];
  scanner.kernel.call.forgetColumns();

  for (const sequence of layout.sequences) {
    const reader = new SequenceReader(sequence, scanner, walker);
    const names = sequence.isIndex ? indexNames : dataNames;
    const limit = isZipped ? Number.POSITIVE_INFINITY : maxRows;
    let count = 0;
    if (sequence.labels !== undefined) (layout.isLabelled ? indexNames : names).add(sequence.labels);
    while (count < limit && (isZipped || !options.singlePass || count === 0)) {
      const rows = await reader.next(limit - count);
      if (rows === 0) break;
      for (const column of scanner.present) {
        const name = reader.nameOf(column) as string;
        if (column !== LABELS) names.add(name);
        statsOf(name).note(scanner.kindsOf(column));
      }
      if (isZipped && sequence.container === Container.Object) labels.add(scanner, walker, count);
      count += rows;
    }
    const hasNoValues = reader.shape === RowShape.Unknown && count > 0;
    if (hasNoValues || (sequence.isIndex && indexNames.size === 0)) names.add(sequence.nameAt(0));
    if (reader.shape !== RowShape.Record)
      for (const name of options.names ?? []) if (!layout.names) names.add(name);
    if (options.names && (reader.shape === RowShape.Record || isZipped)) {
      throw new DataError(
        `${walker.file.name}: --names is for rows that are arrays, and these have names; --select "old AS new" renames`,
      );
    }
    counts.push(count);
  }

  const found = { layout, indexNames: [...indexNames], dataNames: [...dataNames] };
  const other = counts.findIndex((count) => count !== counts[0]);
  if (labels.table.size > 0 && (other >= 0 || !labels.haveSameOrder))
    return { ...found, rowCount: labels.table.size, labels: labels.table };
  if (other < 0) return { ...found, rowCount: Math.min(counts[0] ?? 0, maxRows) };
  const [first, second] = [0, other].map((at) =>
    layout.sequences[at].isIndex ? 'the index' : quote(layout.sequences[at].nameAt(0)),
  );
  throw new UnevenError(
    `${walker.file.name}: ${first} has ${counts[0]} values, but ${second} has ${counts[other]}`,
  );
}

/** The labels of all the columns of a `dict`, and whether each column has had them in the same order. */
class Labels {
  readonly table = new KeyTable();
  haveSameOrder = true;

  add(scanner: Scanner, walker: Walker, firstRow: number): void {
    const [{ bytes, starts, ends, length }] = scanner.columns([LABELS], walker.file, () => {});
    for (let row = 0; row < length; row++) {
      if (this.table.add(bytes, starts[row], ends[row]) !== firstRow + row) this.haveSameOrder = false;
    }
  }
}
