import type { Ranges } from '../frame/column.js';
import { type Cells, ColumnLoader } from '../frame/column-loader.js';
import type { Sink } from '../io/buffered-writer.js';
import { Form, SlotField } from '../wasm/cells-codes.js';
import { FLUSH_BYTES, OutputBuffer } from './output-buffer.js';

/** Output is handed on in pieces of about this size, which stay in the processor's cache. */
const CHUNK_BYTES = 256 * 1024;
const NO_END = 0;
const NO_LIMIT = 2 ** 31 - 1;

/** A member that is left out where it is null. A prefix starts with a comma, which a row's first one drops. */
export interface Optional {
  readonly prefix: string;
  readonly cells: Cells;
}

/** What each row is made of: fixed text and cells. */
export type Template = readonly (string | Cells | Optional)[];

export function asKey(cells: Cells): Cells {
  return { ...cells, form: cells.form | Form.Key };
}

/** Joins cells and punctuation into rows. */
export class RowWriter extends ColumnLoader {
  /** The rows' text. Each piece holds until the next is asked for. */
  *chunks(template: Template, length: number): Generator<Buffer> {
    const run = this.prepare(template, length);
    const out = this.kernel.allocate(0);
    for (let row = 0; row < length; ) {
      const end = run(row, out, CHUNK_BYTES, NO_END, 0);
      row = this.kernel.call.nextRow();
      yield this.kernel.bytes(out, end - out);
    }
  }

  /** Gives a sink all the rows by each template in turn, from where they were made. Returns the bytes of each. */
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
          // A row that is too long for the outbox goes where memory can grow.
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

  /** The rows as cells of their own, one straight after another. */
  collect(template: Template, length: number, valid = 0): Cells {
    const run = this.prepare(template, length);
    return this.produce(length, valid, 0, (out, offsets) => run(0, out, NO_LIMIT, NO_END, offsets));
  }

  /** Each range of `items`, which were collected with a comma in front of each, inside brackets. */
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

  /** Lets a kernel function write JSON cells, with `room` bytes reserved, and keeps what it used. */
  produce(
    length: number,
    valid: number,
    room: number,
    write: (out: number, offsets: number) => number,
  ): Cells {
    const offsets = this.kernel.allocate(4 * length + 4);
    const scope = this.kernel.beginScope();
    const out = this.kernel.allocate(room);
    this.kernel.ints(offsets, 1)[0] = 0;
    scope.resize((write(out, offsets) >>> 0) - out);
    return { form: Form.Json, bytes: out, starts: offsets, ends: offsets + 4, valid };
  }

  /** A view of collected cells, which holds until anything else is asked of this rowWriter. */
  view(cells: Cells, length: number): { bytes: Buffer; offsets: Int32Array; valid: Buffer | null } {
    const offsets = this.kernel.ints(cells.starts, length + 1);
    const valid = cells.valid === 0 ? null : this.kernel.bytes(cells.valid, length);
    return { bytes: this.kernel.bytes(cells.bytes, offsets[length]), offsets, valid };
  }

  private prepare(
    template: Template,
    length: number,
  ): (row: number, out: number, enough: number, roomEnd: number, offsets: number) => number {
    const { kernel } = this;
    const slots: Optional[] = [];
    let pending = '';
    for (const piece of template) {
      if (typeof piece === 'string') {
        pending += piece;
        continue;
      }
      if ('prefix' in piece) {
        // Text before an optional member is written regardless, so it takes a slot whose cell is empty.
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
    return (row, out, enough, roomEnd, offsets) =>
      kernel.call.writeRows(table, slots.length, row, length, out, enough, roomEnd, offsets) >>> 0;
  }
}
