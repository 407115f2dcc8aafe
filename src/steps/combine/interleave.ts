import type { Batch } from '../../frame/frame.js';
import { sliceBatch, takeBatch } from '../../frame/take.js';
import { concatColumns } from './concat.js';

/**
 * Assembles rows that come from several sources. `sources` names the source of each row, and `take` returns the rows at
 * some positions, all of one source. The result is a single batch, unless the sources' layouts cannot be combined.
 */
export function interleave(
  sources: Int32Array,
  take: (source: number, positions: Int32Array) => Batch,
): Batch[] {
  const positionsOf = new Map<number, number[]>();
  for (let at = 0; at < sources.length; at++) {
    const positions = positionsOf.get(sources[at]);
    if (positions) positions.push(at);
    else positionsOf.set(sources[at], [at]);
  }
  const bySource = new Map(
    Array.from(positionsOf, ([source, positions]) => [source, take(source, new Int32Array(positions))]),
  );
  const batches = [...bySource.values()];
  if (batches.length === 1) return batches;

  const columns = batches[0].columns.map((_, at) => concatColumns(batches.map((batch) => batch.columns[at])));
  if (!columns.every((column) => column !== undefined)) return inRuns(sources, bySource);
  const order = new Int32Array(sources.length);
  let row = 0;
  for (const positions of positionsOf.values()) for (const position of positions) order[position] = row++;
  return [takeBatch({ length: sources.length, columns }, order)];
}

/** A batch for each run of rows from the same source. */
function inRuns(sources: Int32Array, bySource: ReadonlyMap<number, Batch>): Batch[] {
  const used = new Map<number, number>();
  const batches: Batch[] = [];
  for (let from = 0, to = 1; from < sources.length; to++) {
    const source = sources[from];
    if (to < sources.length && sources[to] === source) continue;
    const start = used.get(source) ?? 0;
    used.set(source, start + to - from);
    batches.push(sliceBatch(bySource.get(source) as Batch, start, start + to - from));
    from = to;
  }
  return batches;
}
