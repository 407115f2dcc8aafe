import { jsonColumn, type Ranges } from '../frame/column.js';
import { type Cells, ColumnLoader } from '../frame/column-loader.js';
import { STRING } from '../frame/types.js';
import type { Sink } from '../io/buffered-writer.js';
import { Form, SlotField } from '../wasm/cells-codes.js';
import { FLUSH_BYTES, OutputBuffer } from './output-buffer.js';

/** Chunks of about this size stay in the processor's cache. */
const CHUNK_BYTES = 256 * 1024;
const NO_END = 0;
const NO_LIMIT = 2 ** 31 - 1;

/** A member that is left out where its cell is null. The prefix starts with a comma, which a row's first member drops. */
interface Optional {
  readonly prefix: string;
  readonly cells: Cells;
}

/** What each row is made of: fixed text and cells. */
export type Template = readonly (string | Cells | Optional)[];

/** Collected cells, as JavaScript sees them. */
export interface CellBytes {
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

/** The same cells as keys of a JSON object, which are always strings. */
export function asKey(cells: Cells): Cells {
  return { ...cells, form: cells.form | Form.Key };
}

/** Joins cells and punctuation into rows. */
export class RowWriter extends ColumnLoader {
  /** The rows' text. Each chunk is valid until the next is asked for. */
  *chunks(template: Template, length: number): Generator<Buffer> {
    const run = this.prepare(template, length);
    const out = this.kernel.allocate(0);
    for (let row = 0; row < length; ) {
      const end = run(row, out, CHUNK_BYTES, NO_END, 0);
      row = this.kernel.call.nextRow();
      yield this.kernel.bytes(out, end - out);
    }
  }

  /** Writes all the rows by the first template, then by the second, and so on. Returns the size of each one's output. */
  async write(templates: readonly Template[], length: number, sink: Sink): Promise<number[]> {
    const { kernel } = this;
    const outputBuffer = new OutputBuffer(kernel, sink);
    const sizes: number[] = [];
    for (const template of templates) {
      const run = this.prepare(template, length);
      let size = 0;
      for (let row = 0; row < length; row = kernel.call.nextRow()) {
        if (outputBuffer.used >= FLUSH_BYTES) await outputBuffer.send();
        let out = outputBuffer.free;
        let end = run(row, out, FLUSH_BYTES - outputBuffer.used, outputBuffer.end, 0);
        if (end > 0) outputBuffer.used += end - out;
        else {
          // This row is too long for the output buffer, so it is written at the end of memory, which can grow.
          await outputBuffer.send();
          out = kernel.allocate(0);
          end = run(row, out, FLUSH_BYTES, NO_END, 0);
          await sink.write(kernel.bytes(out, end - out));
        }
        size += end - out;
      }
      sizes.push(size);
    }
    await outputBuffer.send();
    return sizes;
  }

  /** Makes a cell of each row. The cells are contiguous, so `view` can show them. */
  collect(template: Template, length: number, valid = 0): Cells {
    const run = this.prepare(template, length);
    return this.produce(length, valid, 0, (out, offsets) => run(0, out, NO_LIMIT, NO_END, offsets));
  }

  /** Puts each range of `items` in brackets. The items must have been collected with a comma in front of each. */
  join(items: Cells, ranges: Ranges, valid: number, opener: '[' | '{'): Cells {
    const [starts, ends] = [this.kernel.locate(ranges.starts), this.kernel.locate(ranges.ends)];
    const { length } = ranges.starts;
    return this.produce(length, valid, 0, (out, offsets) =>
      this.kernel.call.joinItems(
        items.bytes,
        items.starts,
        starts,
        ends,
        valid,
        length,
        opener.charCodeAt(0),
        out,
        offsets,
      ),
    );
  }

  /** Lets a kernel function write JSON cells, with `capacity` bytes reserved, and frees what it did not use. */
  produce(
    length: number,
    valid: number,
    capacity: number,
    write: (out: number, offsets: number) => number,
  ): Cells {
    const offsets = this.kernel.allocate(4 * length + 4);
    const scope = this.kernel.beginScope();
    const out = this.kernel.allocate(capacity);
    this.kernel.ints(offsets, 1)[0] = 0;
    scope.resize((write(out, offsets) >>> 0) - out);
    return { form: Form.Json, bytes: out, starts: offsets, ends: offsets + 4, valid };
  }

  /** Cells that are written as these texts. */
  cellsOf(texts: readonly string[]): Cells {
    return this.load(jsonColumn(STRING, texts));
  }

  /** The text that is written for each cell. */
  textsOf(cells: Cells, length: number): string[] {
    const { bytes, offsets } = this.view(this.collect([cells], length), length);
    return Array.from({ length }, (_, row) => bytes.toString('utf8', offsets[row], offsets[row + 1]));
  }

  /** A view of collected cells, which is valid until the next batch. */
  view(cells: Cells, length: number): { bytes: Buffer; offsets: Int32Array; valid: Buffer | null } {
    const offsets = this.kernel.ints(cells.starts, length + 1);
    const valid = cells.valid === 0 ? null : this.kernel.bytes(cells.valid, length);
    return { bytes: this.kernel.bytes(cells.bytes, offsets[length]), offsets, valid };
  }

  private prepare(
    template: Template,
    length: number,
  ): (row: number, out: number, targetBytes: number, bufferEnd: number, offsets: number) => number {
    const { kernel } = this;
    const slots: Optional[] = [];
    let pending = '';
    for (const piece of template) {
      if (typeof piece === 'string') {
        pending += piece;
        continue;
      }
      if ('prefix' in piece) {
        // The text before an optional member is always written, so it needs a slot of its own, with an empty cell.
        const empty = { ...piece.cells, form: Form.Json, ends: piece.cells.starts, valid: 0 };
        if (pending !== '') slots.push({ prefix: pending, cells: empty });
        slots.push({ ...piece, cells: { ...piece.cells, form: piece.cells.form | Form.Optional } });
      } else slots.push({ prefix: pending, cells: piece });
      pending = '';
    }

    let text = kernel.store(Buffer.from(slots.map((slot) => slot.prefix).join('') + pending));
    const table = kernel.allocate((slots.length + 1) * SlotField.Count * 4);
    const fields = kernel.ints(table, (slots.length + 1) * SlotField.Count);
    slots.forEach(({ prefix, cells }, index) => {
      const at = index * SlotField.Count;
      const prefixLength = Buffer.byteLength(prefix);
      fields[at + SlotField.Prefix] = text;
      fields[at + SlotField.PrefixLength] = prefixLength;
      fields[at + SlotField.Form] = cells.form;
      fields[at + SlotField.Bytes] = cells.bytes;
      fields[at + SlotField.Starts] = cells.starts;
      fields[at + SlotField.Ends] = cells.ends;
      fields[at + SlotField.Valid] = cells.valid;
      text += prefixLength;
    });
    fields[slots.length * SlotField.Count + SlotField.Prefix] = text;
    fields[slots.length * SlotField.Count + SlotField.PrefixLength] = Buffer.byteLength(pending);
    return (row, out, targetBytes, bufferEnd, offsets) =>
      kernel.call.writeRows(table, slots.length, row, length, out, targetBytes, bufferEnd, offsets) >>> 0;
  }
}
