import { CastError, eachRow } from '../cast/cast-error.js';
import { columnCaster } from '../cast/column.js';
import { ColumnFormat, type FormatOptions } from '../cast/column-format.js';
import { hasDate } from '../cast/fixed.js';
import { cellParser } from '../cast/parse-cells.js';
import { cellReader } from '../cast/spans.js';
import { TypeStats } from '../cast/type-stats.js';
import { metadataAfterCast } from '../cast/widen.js';
import { DataError } from '../errors/errors.js';
import { excerpt, quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { type Column, jsonColumn, type Spanned } from '../frame/column.js';
import { type Frame, rowPlace } from '../frame/frame.js';
import {
  ANY_TIMESTAMP,
  type DataType,
  type Field,
  MIXED,
  mapLeaves,
  STRING,
  someLeaf,
  type TypeOf,
} from '../frame/types.js';
import { type Json, jsonText } from '../json/tree.js';

/** A column that `--schema` or `--types` gives a type, with what has been learned about its values. */
export class DeclaredColumn {
  private type: DataType;
  private readonly format: ColumnFormat;
  private readonly stats = new TypeStats();
  /** It is set for `json` and `auto`, which apply only to text. */
  private readonly parse: ((text: string) => Json) | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly source: Field,
    private readonly declared: Field,
    options: FormatOptions,
    private readonly warn: Warn,
  ) {
    this.format = new ColumnFormat(options);
    this.parse = cellParser(declared.type, declared.name, options.decimal, warn);
    this.type = declared.type;
    if (this.parse && !['string', 'binary', 'mixed'].includes(source.type.kind)) {
      this.parse = undefined;
      this.type = source.type;
    }
  }

  /** Whether the values have to be seen before the type of the result is known. */
  get needsPrescan(): boolean {
    if (this.parse) return this.frame.repeatable;
    const isTimestamp = (leaf: DataType): boolean => leaf.kind === 'timestamp';
    return someLeaf(this.type, isTimestamp) && someLeaf(this.source.type, (leaf) => !hasDate(leaf));
  }

  /** Whether no later value could be ambiguous. */
  get isSettled(): boolean {
    return this.format.settles(this.type);
  }

  /** Learns from the values, without producing any. */
  lookAt(column: Column, firstRow: number): void {
    if (this.parse) {
      for (const value of this.located(firstRow, () => this.parsed(column)))
        this.stats.inspect(Buffer.from(jsonText(value)));
      return;
    }
    this.format.isLookingAhead = true;
    this.located(firstRow, () => this.converted(column));
    this.format.isLookingAhead = false;
  }

  /** From now on, a value that is still ambiguous gets a default, or is an error. */
  endLookahead(): void {
    this.format.hasLookedAhead = true;
  }

  /** Fixes the type of the result, after any prescan. */
  resolveField(): Field {
    if (this.parse) this.type = this.needsPrescan ? this.stats.type : MIXED;
    else if (this.type === this.declared.type) this.type = this.withTimestampsResolved();
    return { ...this.declared, type: this.type, metadata: metadataAfterCast(this.source, this.type) };
  }

  cast(column: Column, firstRow: number): Column {
    const result = this.located(firstRow, () => this.converted(column));
    const firstNull = this.declared.required ? (result.valid?.indexOf(0) ?? -1) : -1;
    if (firstNull >= 0)
      throw this.error(firstRow + firstNull, 'found null, but the column is declared NOT NULL');
    return result;
  }

  private converted(column: Column): Column {
    if (!this.parse) return this.castTo(this.type, column);
    const texts = this.parsed(column).map((value) => (value === null ? null : jsonText(value)));
    return jsonColumn(this.type, texts);
  }

  /** A value that is not text already has a type, and stays as it is. */
  private parsed(column: Column): Json[] {
    const isText = column.layout === 'bytes' && column.type.kind !== 'uuid';
    const cellAt = cellReader(
      (column.layout === 'json' ? column : this.castTo(isText ? STRING : MIXED, column)) as Spanned,
    );
    return eachRow(column.length, (row) => {
      const cell = cellAt(row);
      return typeof cell === 'string' && this.parse ? this.parse(cell) : cell;
    });
  }

  private castTo(type: DataType, column: Column): Column {
    const { format, warn } = this;
    const { name } = this.declared;
    const onDroppedField = (field: string): void =>
      warn('field not in schema', `the field ${quote(field)} is not in its declared struct, and is dropped`);
    const onRounded = (text: string): void =>
      warn(
        `rounded ${name}`,
        `column ${quote(name)}: FLOAT loses digits of ${excerpt(text)}; DOUBLE keeps more`,
      );
    return columnCaster(type, name, { format, onDroppedField, onRounded }, warn)(column);
  }

  /** A plain TIMESTAMP holds instants unless its values have no zone, and has nanoseconds if one needs them. */
  private withTimestampsResolved(): DataType {
    const { format, declared } = this;
    const sourceHas = (test: (leaf: TypeOf<'timestamp'>) => boolean): boolean =>
      someLeaf(this.source.type, (leaf) => leaf.kind === 'timestamp' && test(leaf));
    const hasZoned = format.hasZoned || sourceHas(({ instant }) => instant);
    const hasUnzoned = format.hasUnzoned || sourceHas(({ instant }) => !instant);
    const hasNanoseconds = format.hasNanoseconds || sourceHas(({ unit }) => unit === 'ns');
    if (hasZoned && hasUnzoned && someLeaf(declared.type, (leaf) => leaf === ANY_TIMESTAMP)) {
      this.warn(
        `zones ${declared.name}`,
        `column ${quote(declared.name)} has times with and without a zone; those without are read as UTC, which TIMESTAMP_LTZ confirms`,
      );
    }
    return mapLeaves(declared.type, (leaf) => {
      if (leaf.kind !== 'timestamp') return leaf;
      const instant = leaf === ANY_TIMESTAMP ? hasZoned || !hasUnzoned : leaf.instant;
      return { ...leaf, instant, unit: hasNanoseconds ? 'ns' : leaf.unit };
    });
  }

  /** Runs a cast, and gives any CastError its row and column. */
  private located<Result>(firstRow: number, cast: () => Result): Result {
    try {
      return cast();
    } catch (error) {
      throw error instanceof CastError ? this.error(firstRow + error.row, error.message) : error;
    }
  }

  private error(row: number, message: string): DataError {
    return new DataError(`${rowPlace(this.frame, row)}, column ${quote(this.declared.name)}: ${message}`);
  }
}
