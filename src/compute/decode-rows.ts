// The inverse of `encodeRows`. The columns borrow the kernel's memory, and their text stays inside the rows.
import {
  type Column,
  type FixedColumn,
  type ListColumn,
  type NumberArray,
  rangesOf,
  type Spans,
  spanTexts,
} from '../frame/column.js';
import type { Batch } from '../frame/frame.js';
import type { Kernel } from '../wasm/kernel.js';

type ArrayKind = new (buffer: ArrayBufferLike, offset: number, length: number) => NumberArray;

/**
 * `block` holds the rows, and `cursors` the address of each one's first cell. `templates` are columns with the layouts
 * that the rows were encoded from.
 */
export function decodeRows(
  kernel: Kernel,
  block: Buffer,
  cursors: Int32Array,
  templates: readonly Column[],
): Batch {
  const decoder = new RowDecoder(kernel, block, kernel.locate(cursors), cursors.length);
  return { length: cursors.length, columns: templates.map((template) => decoder.next(template)) };
}

class RowDecoder {
  constructor(
    private readonly kernel: Kernel,
    private readonly block: Buffer,
    private readonly cursors: number,
    private readonly length: number,
  ) {}

  next(template: Column): Column {
    const { kernel, length } = this;
    switch (template.layout) {
      case 'struct': {
        const { valid } = this.fixed(0);
        return { ...template, length, valid, children: template.children.map((child) => this.next(child)) };
      }
      case 'list':
        return { ...template, length, ...this.list(template.items) };
      case 'fixed':
        return { ...template, kernel, length, ...this.values(template) };
      default:
        return { ...template, kernel, length, ...this.spans() };
    }
  }

  private values({ type, values: kind }: FixedColumn): {
    values: NumberArray | bigint[];
    valid: Uint8Array | null;
  } {
    const { length } = this;
    if (Array.isArray(kind)) {
      const digits = this.spans();
      const texts = spanTexts({ layout: 'json', type, length, ...digits });
      return { values: texts.map((text) => BigInt(text ?? 0)), valid: digits.valid };
    }
    const { bytes, valid } = this.fixed(kind.BYTES_PER_ELEMENT);
    return { values: new (kind.constructor as ArrayKind)(bytes.buffer, bytes.byteOffset, length), valid };
  }

  private fixed(width: number): { bytes: Buffer; valid: Uint8Array | null } {
    const { kernel, length } = this;
    const [values, valid] = [kernel.allocate(width * length), kernel.allocate(length)];
    const nulls = kernel.call.readFixed(this.cursors, length, values, width, valid);
    return {
      bytes: kernel.bytes(values, width * length),
      valid: nulls > 0 ? kernel.bytes(valid, length) : null,
    };
  }

  private spans(): Spans & { valid: Uint8Array | null } {
    const { kernel, block, length } = this;
    const [starts, ends, valid] = [4, 4, 1].map((width) => kernel.allocate(width * length));
    const nulls = kernel.call.readCells(this.cursors, length, block.byteOffset, starts, ends, valid);
    return {
      bytes: block,
      starts: kernel.ints(starts, length),
      ends: kernel.ints(ends, length),
      valid: nulls > 0 ? kernel.bytes(valid, length) : null,
    };
  }

  private list(itemTemplate: Column): Omit<ListColumn, 'layout' | 'type' | 'length'> {
    const { kernel, block, length } = this;
    const { starts, ends, valid } = this.spans();
    kernel.call.useCells(block.byteOffset, starts.byteOffset, ends.byteOffset, 0);
    const offsets = kernel.allocate(4 * length + 4);
    const itemCount = kernel.call.countItems(length, offsets);
    const cursors = kernel.allocate(4 * itemCount);
    kernel.call.findItems(length, cursors);
    const items = new RowDecoder(kernel, block, cursors, itemCount).next(itemTemplate);
    return { valid, ...rangesOf(kernel.ints(offsets, length + 1)), items };
  }
}
