import type { TypeStats } from '../../cast/type-stats.js';
import { KeyTable } from '../../compute/key-table.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { Container, RowShape } from '../../wasm/json-codes.js';
import type { ReadContext } from '../context.js';
import { LABELS, type Scanner } from './scanner.js';
import { type Layout, StrandReader } from './strand.js';
import type { Walker } from './walker.js';

/** What a first pass over one file found. */
export interface InferredSchema {
  readonly layout: Layout;
  readonly indexNames: readonly string[];
  readonly dataNames: readonly string[];
  readonly rowCount: number;
  /** Each column of a `dict` has labels of its own, and these are all of them, if they differ. */
  readonly labels?: KeyTable;
}

/** The strands have different lengths, so they are no table. */
export class UnevenError extends DataError {}

/** Finds the columns and the kinds of their values. In a single pass the first block has to do. */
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
  const isZipped = layout.strands.length > 1;
  const labels = new Labels();
  const counts: number[] = [];
  scanner.kernel.call.forgetColumns();

  for (const strand of layout.strands) {
    const reader = new StrandReader(strand, scanner, walker);
    const names = strand.isIndex ? indexNames : dataNames;
    const limit = isZipped ? Number.POSITIVE_INFINITY : maxRows;
    let count = 0;
    if (strand.labels !== undefined) (layout.isLabelled ? indexNames : names).add(strand.labels);
    while (count < limit && (isZipped || !options.singlePass || count === 0)) {
      const rows = await reader.next(limit - count);
      if (rows === 0) break;
      for (const column of scanner.present) {
        const name = reader.nameOf(column) as string;
        if (column !== LABELS) names.add(name);
        statsOf(name).note(scanner.kindsOf(column));
      }
      if (isZipped && strand.container === Container.Object) labels.add(scanner, walker, count);
      count += rows;
    }
    const hasNoValues = reader.shape === RowShape.Unknown && count > 0;
    if (hasNoValues || (strand.isIndex && indexNames.size === 0)) names.add(strand.nameAt(0));
    if (reader.shape !== RowShape.Record)
      for (const name of options.names ?? []) if (!layout.names) names.add(name);
    if (options.names && (reader.shape === RowShape.Record || isZipped)) {
      throw new DataError(
        `${walker.part.name}: --names is for rows that are arrays, and these have names; --select "old AS new" renames`,
      );
    }
    counts.push(count);
  }

  const found = { layout, indexNames: [...indexNames], dataNames: [...dataNames] };
  const other = counts.findIndex((count) => count !== counts[0]);
  if (labels.table.size > 0 && (other >= 0 || !labels.inStep))
    return { ...found, rowCount: labels.table.size, labels: labels.table };
  if (other < 0) return { ...found, rowCount: Math.min(counts[0] ?? 0, maxRows) };
  const [first, second] = [0, other].map((at) =>
    layout.strands[at].isIndex ? 'the index' : quote(layout.strands[at].nameAt(0)),
  );
  throw new UnevenError(
    `${walker.part.name}: ${first} has ${counts[0]} values, but ${second} has ${counts[other]}`,
  );
}

/** The labels of all the columns of a `dict`, and whether each column has had them in the same order. */
class Labels {
  readonly table = new KeyTable();
  inStep = true;

  add(scanner: Scanner, walker: Walker, firstRow: number): void {
    const [{ bytes, starts, ends, length }] = scanner.columns([LABELS], walker.part, () => {});
    for (let row = 0; row < length; row++) {
      if (this.table.add(bytes, starts[row], ends[row]) !== firstRow + row) this.inStep = false;
    }
  }
}
