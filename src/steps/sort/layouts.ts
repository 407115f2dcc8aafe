import { decodeRows } from '../../compute/decode-rows.js';
import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { copyBatch, gather, takeBatch } from '../../frame/take.js';
import type { Kernel } from '../../wasm/kernel.js';
import { interleave } from '../combine/interleave.js';

/** Batches can store one column in different ways. This numbers those layouts, so that each row is read back in its own. */
export class Layouts {
  private readonly ids = new Map<string, number>();
  /** For each layout, columns without rows. */
  private readonly templates: (readonly Column[])[] = [];

  idOf(batch: Batch): number {
    const description = batch.columns.map(describe).join();
    let id = this.ids.get(description);
    if (id === undefined) {
      id = this.templates.push(copyBatch(takeBatch(batch, new Int32Array(0))).columns) - 1;
      this.ids.set(description, id);
    }
    return id;
  }

  /** The rows in a block of the kernel's memory, as batches that are allocated in that kernel. */
  decode(kernel: Kernel, block: Buffer): Batch[] {
    const [start, end] = [block.byteOffset, block.byteOffset + block.length];
    const count = kernel.call.countRows(start, end);
    const [cursors, ids] = [0, 1].map(() => kernel.ints(kernel.allocate(4 * count), count));
    kernel.call.findRows(start, end, cursors.byteOffset, ids.byteOffset);
    if (this.templates.length === 1) return [decodeRows(kernel, block, cursors, this.templates[0])];
    return interleave(ids, (id, rows) =>
      decodeRows(kernel, block, gather(cursors, rows), this.templates[id]),
    );
  }
}

function describe(column: Column): string {
  switch (column.layout) {
    case 'fixed':
      return column.values.constructor.name;
    case 'bytes':
      return `bytes ${column.decimalMark}`;
    case 'json':
      return 'json';
    case 'list':
      return `[${describe(column.items)}]`;
    case 'struct':
      return `{${column.children.map(describe).join()}}`;
  }
}
