import { JsonEncoder } from '../../encode/json-encoder.js';
import type { Template } from '../../encode/row-writer.js';
import type { Warn } from '../../errors/warnings.js';
import { countingColumn } from '../../frame/build.js';
import type { Cells } from '../../frame/column-loader.js';
import { type Batch, dataFields, type Frame, rowPlace } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';
import { lend, type Sink } from '../../io/buffered-writer.js';
import type { OutputOptions } from '../options.js';

/** The punctuation of a mapping: an object, or an array of `[key, value]`. */
export interface Mapping {
  readonly open: string;
  readonly close: string;
  readonly beforeKey: string;
  readonly afterKey: string;
  readonly afterValue: string;
}

const OBJECT: Mapping = { open: '{', close: '}', beforeKey: '', afterKey: ':', afterValue: '' };
const ENTRIES: Mapping = { open: '[', close: ']', beforeKey: '[', afterKey: ',', afterValue: ']' };

/** What every orient works with: the frame, where its JSON goes, and the rows' common parts. */
export class Document {
  readonly encoder: JsonEncoder;
  readonly mapping: Mapping;
  readonly fields: readonly Field[];
  /** What comes before the value of each data column in a mapping. */
  readonly keys: readonly string[];
  /** The number of the first row of the current batch. */
  private firstRow = 0;

  constructor(
    readonly frame: Frame,
    readonly sink: Sink,
    readonly options: OutputOptions,
    readonly warn: Warn,
  ) {
    this.encoder = new JsonEncoder(warn);
    this.mapping = options.into === 'entries' ? ENTRIES : OBJECT;
    this.fields = dataFields(frame);
    this.keys = this.fields.map(({ name }) => this.key(name));
  }

  get keysAreText(): boolean {
    return this.mapping === OBJECT;
  }

  readonly placeOf = (row: number): string => rowPlace(this.frame, row);

  key(name: string): string {
    return this.mapping.beforeKey + JSON.stringify(name) + this.mapping.afterKey;
  }

  async *batches(): AsyncGenerator<Batch> {
    for await (const batch of this.frame.batches()) {
      this.encoder.begin(batch.columns);
      yield batch;
      this.firstRow += batch.length;
    }
  }

  /** The cells of the data column at this position among the data. */
  cells(batch: Batch, position: number): Cells {
    return this.encoder.encode(batch.columns[this.frame.index.length + position], this.fields[position].name);
  }

  /** The cells of each index level, or of the rows' numbers. */
  levels(batch: Batch): Cells[] {
    const { index, fields } = this.frame;
    if (index.length === 0) return [this.encoder.encode(countingColumn(this.firstRow, batch.length), '')];
    return index.map((_, level) => this.encoder.encode(batch.columns[level], fields[level].name));
  }

  /** The label of a row as a value: an array if the index has several levels. */
  label(batch: Batch): Template {
    const levels = this.levels(batch);
    return levels.length === 1 ? levels : arrayOf(levels);
  }

  /** A row as an array. */
  tuple(batch: Batch): Template {
    return arrayOf(this.fields.map((_, position) => this.cells(batch, position)));
  }

  /** A row as a mapping. */
  record(batch: Batch): Template {
    const { open, close, afterValue } = this.mapping;
    const members: Template[number][] = [];
    // Sparse records have thousands of columns, of which those that a batch lacks share their validity.
    let allNull: Uint8Array | undefined;
    this.keys.forEach((key, position) => {
      if (!this.options.omitNulls) {
        members.push(position > 0 ? `,${key}` : key, this.cells(batch, position), afterValue);
        return;
      }
      const { valid } = batch.columns[this.frame.index.length + position];
      if (valid && (valid === allNull || !valid.includes(1))) {
        allNull = valid;
        return;
      }
      const cells = this.cells(batch, position);
      members.push({
        prefix: `,${key}`,
        cells: afterValue ? this.encoder.collect([cells, afterValue], batch.length, cells.valid) : cells,
      });
    });
    return [open, ...members, close];
  }

  /** Writes each row by a template, with commas between them. */
  async writeRows(row: (batch: Batch) => Template, sink = this.sink): Promise<void> {
    const list = commaSeparated(sink);
    for await (const batch of this.batches())
      await this.encoder.write([[',', ...row(batch)]], batch.length, list);
  }
}

function arrayOf(cells: readonly Cells[]): Template {
  return ['[', ...cells.flatMap((item, at) => (at > 0 ? [',', item] : [item])), ']'];
}

/** Takes items that each start with a comma, and drops the first comma. */
export function commaSeparated(sink: Sink): Sink {
  let isFirst = true;
  const withoutComma = (bytes: Uint8Array): Uint8Array => {
    if (!isFirst || bytes.length === 0) return bytes;
    isFirst = false;
    return bytes.subarray(1);
  };
  return {
    write: (data) => sink.write(withoutComma(typeof data === 'string' ? Buffer.from(data) : data)),
    writeBorrowed: (bytes) => lend(withoutComma(bytes), sink),
  };
}
