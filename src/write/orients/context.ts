import { JsonEncoder } from '../../encode/json-encoder.js';
import { PythonEncoder } from '../../encode/python-encoder.js';
import type { Template } from '../../encode/row-writer.js';
import type { Warn } from '../../errors/warnings.js';
import { countingColumn } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import type { Cells } from '../../frame/column-loader.js';
import { type Batch, dataFields, type Frame } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';
import { lend, type Sink } from '../../io/buffered-writer.js';
import type { WriterOptions } from '../options.js';
import { columnLabels } from './column-labels.js';

/** The punctuation of a mapping: an object, or an array of `[key, value]`. */
interface Mapping {
  readonly open: string;
  readonly close: string;
  readonly beforeKey: string;
  readonly afterKey: string;
  readonly afterValue: string;
}

const OBJECT: Mapping = { open: '{', close: '}', beforeKey: '', afterKey: ':', afterValue: '' };
const ENTRIES: Mapping = { open: '[', close: ']', beforeKey: '[', afterKey: ',', afterValue: ']' };

/** What every orient works with: the frame, the sink, and templates for the pieces that orients have in common. */
export class OrientContext {
  readonly encoder: JsonEncoder;
  readonly mapping: Mapping;
  /** The output is for `PythonPrinter`, so it may have tuples, and keys that are not strings. */
  readonly isPython: boolean;
  /** Every key is a string, as in a JSON object. */
  readonly keysAreText: boolean;
  /** Numbers that are equal are one key, however they are spelled. */
  readonly keysByValue: boolean;
  /** The fields of the data, without those of the index. */
  readonly fields: readonly Field[];
  /** The label of each data column as a value, and the names of the labels' levels. */
  readonly columnLabels: readonly string[];
  readonly columnLevelNames: readonly (string | null)[];
  /** What comes before the value of each data column in a mapping. */
  readonly keyPrefixes: readonly string[];
  /** The number of the first row of the current batch. */
  private firstRow = 0;

  constructor(
    readonly frame: Frame,
    readonly sink: Sink,
    readonly options: WriterOptions,
    readonly warn: Warn,
  ) {
    this.isPython = options.to === 'python';
    this.encoder = this.isPython ? new PythonEncoder(warn) : new JsonEncoder(warn);
    this.mapping = options.into === 'entries' ? ENTRIES : OBJECT;
    this.keysAreText = this.mapping === OBJECT && !this.isPython;
    this.keysByValue = this.isPython || (!this.keysAreText && options.keysByValue === true);
    this.fields = dataFields(frame);
    const { labels, levelNames } = columnLabels(this.fields);
    this.columnLabels = labels.map((levels) => this.joinLevels(levels).join(''));
    this.columnLevelNames = levelNames;
    this.keyPrefixes = this.fields.map(({ name }, position) =>
      this.keyPrefix(this.keysAreText ? JSON.stringify(name) : this.columnLabels[position]),
    );
  }

  /** What comes before a value in a mapping, given the JSON of its key. */
  keyPrefix(key: string): string {
    return this.mapping.beforeKey + key + this.mapping.afterKey;
  }

  /** One member of a mapping for each row. */
  member(key: Cells, value: Template): Template {
    const { beforeKey, afterKey, afterValue } = this.mapping;
    return [beforeKey, key, afterKey, ...value, afterValue];
  }

  /** A label as a value. Several levels make an array, or in Python a tuple. */
  joinLevels<Level>(levels: readonly Level[]): readonly (Level | string)[] {
    return levels.length === 1 ? levels : bracketed(levels, this.isPython ? '()' : '[]');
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

  /** The column of each index level, or the rows' numbers if there is no index. The names are for warnings. */
  labelColumns(batch: Batch): { column: Column; name: string }[] {
    const { index, fields } = this.frame;
    if (index.length === 0) return [{ column: countingColumn(this.firstRow, batch.length), name: '' }];
    return index.map(({ name }, level) => ({
      column: batch.columns[level],
      name: name ?? fields[level].name,
    }));
  }

  /** The label of a row as a value. */
  label(batch: Batch): Template {
    return this.joinLevels(
      this.labelColumns(batch).map(({ column, name }) => this.encoder.encode(column, name)),
    );
  }

  /** A row as an array. */
  array(batch: Batch): Template {
    return bracketed(
      this.fields.map((_, position) => this.cells(batch, position)),
      '[]',
    );
  }

  /** A row as a mapping. */
  record(batch: Batch): Template {
    const { open, close, afterValue } = this.mapping;
    const members: Template[number][] = [];
    // Sparse records can have thousands of columns. Those that a batch lacks share one validity, which is scanned once.
    let allNull: Uint8Array | undefined;
    this.keyPrefixes.forEach((key, position) => {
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
  async writeRows(row: (batch: Batch) => Template): Promise<void> {
    const list = commaSeparated(this.sink);
    for await (const batch of this.batches())
      await this.encoder.write([[',', ...row(batch)]], batch.length, list);
  }
}

function bracketed<Item>(items: readonly Item[], [open, close]: '[]' | '()'): (Item | string)[] {
  return [open, ...items.flatMap((item, at) => (at > 0 ? [',', item] : [item])), close];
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
