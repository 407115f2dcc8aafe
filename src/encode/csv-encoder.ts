import type { Warn } from '../errors/warnings.js';
import { type Column, hasNulls } from '../frame/column.js';
import type { Cells } from '../frame/column-loader.js';
import { type DataType, isNumeric } from '../frame/types.js';
import { Form, NonFinite } from '../wasm/cells-codes.js';
import { JsonEncoder } from './json-encoder.js';

export interface CsvDialect {
  /** One ASCII character. */
  readonly delimiter: string;
  readonly escapesFormulas: boolean;
  /** Each field is then a whole line. Most readers skip a blank line, so null is written as `""`. */
  readonly isOnlyColumn: boolean;
}

export interface CsvFields {
  readonly cells: Cells;
  /** The first row that got an apostrophe because a spreadsheet would run it, or -1. */
  readonly firstFormulaRow: number;
}

export function isNeverQuoted(type: DataType): boolean {
  return isNumeric(type) || type.kind === 'boolean';
}

/** Turns a column of any type into CSV fields: text as it is, and other values as they are spelled in JSON. */
export class CsvEncoder extends JsonEncoder {
  constructor(
    private readonly dialect: CsvDialect,
    warn: Warn,
  ) {
    super(warn);
  }

  /** `name` is the column's, for warnings. */
  fields(column: Column, name: string): CsvFields {
    const { kernel, dialect } = this;
    const { length } = column;
    // Inside a list or a struct a float is part of JSON text, but by itself it can be NaN or infinite.
    const isFloat = column.layout === 'fixed' && column.type.kind === 'float';
    const json = isFloat ? this.floats(column, name, NonFinite.Words) : this.encode(column, name);
    if (isNeverQuoted(column.type) && !hasNulls(column)) return { cells: json, firstFormulaRow: -1 };

    const { form, bytes, valid } = json;
    const [starts, ends] = [kernel.allocate(4 * length), kernel.allocate(4 * length)];
    const rewritten = kernel.beginScope();
    kernel.call.useCsvDialect(dialect.delimiter.charCodeAt(0), dialect.escapesFormulas, dialect.isOnlyColumn);
    const end = kernel.call.writeCsvFields(
      form,
      bytes,
      json.starts,
      json.ends,
      valid,
      length,
      starts,
      ends,
      rewritten.start,
    );
    rewritten.resize((end >>> 0) - rewritten.start);
    return {
      cells: { form: Form.Json, bytes, starts, ends, valid: 0 },
      firstFormulaRow: kernel.call.firstFormulaRow(),
    };
  }
}
