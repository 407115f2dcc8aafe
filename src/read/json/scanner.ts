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
  ROW_SHIFT,
  type RowShape,
  Stop,
} from '../../wasm/json-codes.js';
import { Kernel } from '../../wasm/kernel.js';
import type { InputFile, Source } from '../source/source.js';
import { utf8Fault } from '../text/encoding.js';
import { countLineEnds, placeOf } from '../text/lines.js';
import { blockBytesFor, TextWindow } from '../text/window.js';
import { syntaxError } from './syntax-errors.js';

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
    scratch: number,
  ): number;
  stopReason(): Stop;
  stopAddress(): number;
  consumedTo(): number;
  consumedLines(): number;
  cellCount(): number;
  presentCount(): number;
  batchKinds(): number;
  scatter(rows: number, base: number, scratch: number): void;
  scratchEnd(): number;
  beginSkip(): void;
  skip(start: number, end: number): number;
  skippedLines(): number;
  skippedDepth(): number;
  openStringBytes(): number;
}

export interface Place {
  position: number;
  line: number;
}

/** The state of a scan between two blocks. */
export interface Cursor extends Place {
  readonly file: InputFile;
  readonly source: Source;
  readonly container: Container;
  shape: RowShape;
  /** A row has been read, so a comma comes before the next. */
  resumed: boolean;
  /** The end of the container has been passed. */
  closed: boolean;
}

/** The kernel's number for the column of an object's keys. The data's columns count from 1. */
export const LABELS = 0;
/** A cell takes at least two bytes of text, as in `1,`. */
const CELL_BYTES_PER_BYTE = (CellField.Count * 4) / 2;
/** Normalizing makes text at most a third longer, when `NaN` becomes `null`. */
const SCRATCH_PER_BYTE = 2;

/** Finds the rows of some JSON, a block at a time. Its results are valid until the next scan. */
export class Scanner {
  readonly kernel = new Kernel<JsonKernel>('json');
  readonly window: TextWindow;
  /** The columns that have a cell in the block, or in the unfinished row after it. */
  present: number[] = [];
  private readonly columnsAt = this.kernel.allocate((Capacity.Columns + 1) * ColumnField.Count * 4);
  private readonly presentAt = this.kernel.allocate((Capacity.Columns + 1) * 4);
  private block = { start: 0, line: 0, rows: 0, cells: 0, scratch: 0 };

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
      const scratch = kernel.allocate(SCRATCH_PER_BYTE * window.length + 64);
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
        scratch,
      );
      const stop = call.stopReason();
      const consumed = call.consumedTo() - window.start;
      const invalid = utf8Fault(window.bytes(consumed), cursor.file, cursor.line);
      if (invalid) throw invalid;
      this.block = { start: window.start, line: cursor.line, rows, cells, scratch };
      if (stop > Stop.Closed && rows === 0) {
        const at = Math.min(call.stopAddress(), window.end);
        // In an encoding such as Shift JIS, half of a character can look like a backslash, so that is checked first.
        const passed = window.bytes(at - window.start);
        const misread = utf8Fault(passed, cursor.file, cursor.line);
        throw (
          (at < window.end && misread) ||
          syntaxError(stop, this.placeAt(at, cursor.file), kernel.bytes(at, window.end - at))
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
          placeOf(cursor.file, cursor.line),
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

  /** Builds some of the `present` columns of the current block. */
  columns(wanted: readonly number[], file: InputFile, warn: Warn): JsonColumn[] {
    const { kernel } = this;
    const { rows: length, start, scratch } = this.block;
    const size = 4 * length;
    const stride = 2 * size + 4 * Math.ceil(length / 4);
    const first = kernel.allocate(stride * wanted.length);
    kernel.call.fill(first, 0, stride * wanted.length);
    const fields = kernel.ints(this.columnsAt, Capacity.Columns * ColumnField.Count);
    for (const [at, column] of wanted.entries())
      fields[column * ColumnField.Count + ColumnField.Cells] = first + at * stride;
    kernel.call.scatter(length, start, scratch);

    const end = kernel.call.scratchEnd() > scratch ? kernel.call.scratchEnd() : this.window.start;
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
    const needsReview = kernel.call.batchKinds() & (Kind.Infinite | Kind.MayRepeatKey | Kind.Repeated);
    return needsReview ? this.reviewed(columns, wanted, file, warn) : columns;
  }

  /** Warns of infinities and repeated keys, and removes the repeats from nested objects. */
  private reviewed(
    columns: JsonColumn[],
    wanted: readonly number[],
    file: InputFile,
    warn: Warn,
  ): JsonColumn[] {
    const cells = this.kernel.ints(this.block.cells, this.kernel.call.cellCount() * CellField.Count);
    const positions = new Map(wanted.map((column, at) => [column, at]));
    const rewritten = new Map<number, (string | null)[]>();
    const reported = new Set<string>();
    for (let cell = 0; cell < cells.length; cell += CellField.Count) {
      const bits = cells[cell + CellField.RowAndKind];
      const at = positions.get(cells[cell + CellField.Column]);
      if (at === undefined) continue;
      const report = (cause: string, what: string): void => {
        if (!reported.has(cause))
          warn(cause, `${this.placeAt(cells[cell + CellField.Start], file)}: ${what}`);
        reported.add(cause);
      };
      const reportRepeat = (key: string): void =>
        report('repeated key', `the key ${quote(key)} is repeated; its last value is kept`);
      if (bits & Kind.Infinite) report('infinity', 'JSON has no infinity, so it is read as null');
      if (bits & Kind.Repeated) reportRepeat(this.keyOf(wanted[at]));
      const row = bits >>> ROW_SHIFT;
      const { bytes, starts, ends } = columns[at];
      if (!(bits & Kind.MayRepeatKey)) continue;
      let repeats = false;
      const value = parseJson(asBuffer(bytes).subarray(starts[row], ends[row]), {
        onRepeatedKey: (key) => {
          repeats = true;
          reportRepeat(key);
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

  private placeAt(address: number, file: InputFile): string {
    const before = this.kernel.bytes(this.block.start, address - this.block.start).toString('latin1');
    return placeOf(file, this.block.line + countLineEnds(before));
  }
}
