import { boundedBatches } from '../../compute/bounded-batches.js';
import { filterKernel } from '../../compute/filter.js';
import { GroupTable, tableKernels } from '../../compute/group-table.js';
import { ScratchBuffer } from '../../compute/scratch.js';
import { type Batch, type Frame, rowPlace } from '../../frame/frame.js';
import type { Kernel } from '../../wasm/kernel.js';

/** The first row for each combination of values in the columns at `positions`. It remembers only those values. */
export function distinctFrame(frame: Frame, positions: readonly number[]): Frame {
  let inputRowOf = (row: number): number => row;

  async function* firstRows(kernel: Kernel): AsyncGenerator<Batch> {
    const table = new GroupTable(kernel);
    const scratch = new ScratchBuffer();
    for await (const { batch, firstRow } of boundedBatches(frame, positions)) {
      const keptBefore = table.size;
      const { newRows } = table.assign({
        length: batch.length,
        columns: positions.map((at) => batch.columns[at]),
      });
      if (newRows.length === 0) continue;
      inputRowOf = (row) => firstRow + newRows[row - keptBefore];
      scratch.clear();
      yield newRows.length === batch.length ? batch : filterKernel().take(batch, newRows, scratch);
    }
  }

  return {
    ...frame,
    origin: (row) => rowPlace(frame, inputRowOf(row)),
    batches: () => tableKernels.lend(firstRows),
  };
}
