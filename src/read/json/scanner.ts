import type { Kinds } from '../../cast/type-stats.js';
import { recordTooLong } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { asBuffer, type JsonColumn, jsonColumn, spanTexts } from '../../frame/column.js';
import { MIXED } from '../../frame/types.js';
import { parseJson } from '../../json/parse.js';
import { jsonText } from '../../json/tree.js';
import {
  Capacity,
  CellField,
  ColumnField,
  type Container,
  Kind,
  type RowShape,
  Stop,
} from '../../wasm/json-codes.js';
import { Kernel } from '../../wasm/kernel.js';
import type { InputFile, Source } from '../source/source.js';
import { utf8Fault } from '../text/encoding.js';
import { countLineEnds, placeOf } from '../text/lines.js';
import { blockBytesFor, TextWindow } from '../text/window.js';
import { syntaxFault } from './faults.js';

interface JsonKernel {
  useColumns(columns: number, slots: number, keys: number): void;
  forgetColumns(): void;
  columnCount(): number;
  useShape(shape: RowShape): void;
  rowShape(): RowShape;
  scan(
    start: number,
    end: number,
    container: Container,
    resumed: boolean,
    isLast: boolean,
    maxRows: number,
    cells: number,
    present: number,
    spare: number,
  ): number;
  stopReason(): Stop;
  stopAddress(): number;
  consumedTo(): number;
  consumedLines(): number;
  cellCount(): number;
  presentCount(): number;
  batchKinds(): number;
  scatter(rows: number, base: number, spare: number): void;
  spareEnd(): number;
  beginPass(): void;
  pass(start: number, end: number): number;
  passedLines(): number;
  passedDepth(): number;
  openStringBytes(): number;
}

export interface Place {
  position: number;
  line: number;
}

/** How far a scan of some rows has come. */
export interface Cursor extends Place {
  readonly part: InputFile;
  readonly source: Source;
  readonly container: Container;
  shape: RowShape;
  resumed: boolean;
  closed: boolean;
}

/** The kernel's number for the column of an object's keys. The data's columns count from 1. */
export const LABELS = 0;
/** A cell takes two bytes of text at least, and tidying makes text a third longer at most. */
const CELL_BYTES_PER_BYTE = (CellField.Count * 4) / 2;
const SPARE_PER_BYTE = 2;

/** Finds the rows of some JSON, a block at a time. What it tells of a block holds until the next scan. */
export class Scanner {
  readonly kernel = new Kernel<JsonKernel>('json');
  readonly window: TextWindow;
  /** The columns that have a cell in the block, or in the row that its text ends in. */
  present: number[] = [];
  private readonly columnsAt = this.kernel.allocate((Capacity.Columns + 1) * ColumnField.Count * 4);
  private readonly presentAt = this.kernel.allocate((Capacity.Columns + 1) * 4);
  private block = { start: 0, line: 0, rows: 0, cells: 0, spare: 0 };

  constructor() {
    const { kernel } = this;
    kernel.call.useColumns(
      this.columnsAt,
      kernel.allocate(Capacity.KeySlots * 4),
      kernel.allocate(Capacity.KeyBytes),
    );
    this.window = new TextWindow(kernel);
  }

  /** Scans up to `maxRows` rows and returns their count, which is 0 only once the cursor is closed. */
  async scan(cursor: Cursor, maxRows: number, blockBytes?: number): Promise<number> {
    const { window, kernel } = this;
    const { call } = kernel;
    while (!cursor.closed) {
      window.seek(cursor.source, cursor.position);
      window.reclaim();
      const spare = kernel.allocate(SPARE_PER_BYTE * window.length + 64);
      const cells = kernel.allocate(CELL_BYTES_PER_BYTE * window.length + 64);
      call.useShape(cursor.shape);
      const limit = Math.min(maxRows, Capacity.BatchRows);
      const rows = call.scan(
        window.start,
        window.end,
        cursor.container,
        cursor.resumed,
        window.ended,
        limit,
        cells,
        this.presentAt,
        spare,
      );
      const stop = call.stopReason();
      const consumed = call.consumedTo() - window.start;
      const fault = utf8Fault(window.bytes(consumed), cursor.part, cursor.line);
      if (fault) throw fault;
      this.block = { start: window.start, line: cursor.line, rows, cells, spare };
      if (stop > Stop.Closed && rows === 0) {
        const at = Math.min(call.stopAddress(), window.end);
        // In another encoding, the second byte of a character can look like a backslash.
        const passed = window.bytes(at - window.start);
        const misread = utf8Fault(passed, cursor.part, cursor.line);
        throw (
          (at < window.end && misread) ||
          syntaxFault(stop, this.placeAt(at, cursor.part), kernel.bytes(at, window.end - at))
        );
      }

      window.start += consumed;
      cursor.position += consumed;
      cursor.line += call.consumedLines();
      cursor.shape = call.rowShape();
      cursor.resumed ||= rows > 0;
      cursor.closed = stop === Stop.Closed;
      if (rows > 0) {
        this.present = Array.from(kernel.ints(this.presentAt, call.presentCount()));
        return rows;
      }
      if (cursor.closed) break;
      if (window.isOverfull) {
        throw recordTooLong(
          placeOf(cursor.part, cursor.line),
          '; if it wraps a table, --path points at that',
        );
      }
      await window.refill(blockBytes ?? blockBytesFor(call.columnCount()));
    }
    return 0;
  }

  keyOf(column: number): string {
    const key = this.kernel.bytes(
      this.field(column, ColumnField.Key),
      this.field(column, ColumnField.KeyLength),
    );
    return JSON.parse(key.toString());
  }

  kindsOf(column: number): Kinds {
    return {
      kinds: this.field(column, ColumnField.Kinds),
      longestWhole: this.field(column, ColumnField.LongestWhole),
    };
  }

  /** The cells of some of the columns that are present. */
  columns(wanted: readonly number[], part: InputFile, warn: Warn): JsonColumn[] {
    const { kernel } = this;
    const { rows: length, start, spare } = this.block;
    const size = 4 * length;
    const stride = 2 * size + 4 * Math.ceil(length / 4);
    const first = kernel.allocate(stride * wanted.length);
    kernel.call.fill(first, 0, stride * wanted.length);
    const fields = kernel.ints(this.columnsAt, Capacity.Columns * ColumnField.Count);
    for (const [at, column] of wanted.entries())
      fields[column * ColumnField.Count + ColumnField.Cells] = first + at * stride;
    kernel.call.scatter(length, start, spare);

    const end = kernel.call.spareEnd() > spare ? kernel.call.spareEnd() : this.window.start;
    const bytes = kernel.bytes(start, end - start);
    const columns = wanted.map((_, index): JsonColumn => {
      const at = first + index * stride;
      const valid = kernel.bytes(at + 2 * size, length);
      return {
        layout: 'json',
        kernel,
        type: MIXED,
        length,
        valid,
        bytes,
        starts: kernel.ints(at, length),
        ends: kernel.ints(at + size, length),
      };
    });
    const isOdd = kernel.call.batchKinds() & (Kind.Infinite | Kind.Suspect | Kind.Repeated);
    return isOdd ? this.withOdditiesSettled(columns, wanted, part, warn) : columns;
  }

  /** Warns of infinities and repeated keys, and takes the repeats out of nested objects. */
  private withOdditiesSettled(
    columns: JsonColumn[],
    wanted: readonly number[],
    part: InputFile,
    warn: Warn,
  ): JsonColumn[] {
    const cells = this.kernel.ints(this.block.cells, this.kernel.call.cellCount() * CellField.Count);
    const positions = new Map(wanted.map((column, at) => [column, at]));
    const rewritten = new Map<number, (string | null)[]>();
    const told = new Set<string>();
    for (let cell = 0; cell < cells.length; cell += CellField.Count) {
      const bits = cells[cell + CellField.RowAndKind];
      const at = positions.get(cells[cell + CellField.Column]);
      if (at === undefined) continue;
      const tell = (cause: string, what: string): void => {
        if (!told.has(cause)) warn(cause, `${this.placeAt(cells[cell + CellField.Start], part)}: ${what}`);
        told.add(cause);
      };
      const tellRepeat = (key: string): void =>
        tell('repeated key', `the key ${quote(key)} is repeated; its last value is kept`);
      if (bits & Kind.Infinite) tell('infinity', 'JSON has no infinity, so it is read as null');
      if (bits & Kind.Repeated) tellRepeat(this.keyOf(wanted[at]));
      const row = bits >>> 16;
      const { bytes, starts, ends } = columns[at];
      if (!(bits & Kind.Suspect)) continue;
      let repeats = false;
      const value = parseJson(asBuffer(bytes).subarray(starts[row], ends[row]), {
        onRepeatedKey: (key) => {
          repeats = true;
          tellRepeat(key);
        },
      });
      if (!repeats) continue;
      const texts = rewritten.get(at) ?? spanTexts(columns[at]);
      texts[row] = jsonText(value);
      rewritten.set(at, texts);
    }
    return columns.map((column, at) =>
      rewritten.has(at) ? jsonColumn(MIXED, rewritten.get(at) ?? []) : column,
    );
  }

  private field(column: number, field: ColumnField): number {
    return this.kernel.ints(this.columnsAt + (column * ColumnField.Count + field) * 4, 1)[0];
  }

  private placeAt(address: number, part: InputFile): string {
    const before = this.kernel.bytes(this.block.start, address - this.block.start).toString('latin1');
    return placeOf(part, this.block.line + countLineEnds(before));
  }
}
