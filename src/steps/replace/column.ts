import { eachRow } from '../../cast/cast-error.js';
import { columnCaster } from '../../cast/column.js';
import { metadataAfterCast, widened } from '../../cast/widen.js';
import { ScratchBuffer } from '../../compute/scratch.js';
import type { Warn } from '../../errors/warnings.js';
import { columnOf } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import { type DataType, type Field, NULL, sameType } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { Replacements } from './patch.js';
import { rewritten } from './patterns.js';
import { CONTEXT, type Substitutions } from './substitutions.js';

/** The type that rules are matched against. A column that has held only nulls can become anything. */
export function matchedType({ type, isEmpty }: Field): DataType {
  return isEmpty ? NULL : type;
}

/** All the rules that apply to one column. */
export class ColumnRules {
  /** The column's type, widened by each replacement that has been seen to happen. */
  private type: DataType;
  private readonly widest: DataType;
  private readonly tables: readonly Substitutions[];
  private readonly patterns: Substitutions['patterns'];

  constructor(
    private readonly source: Field,
    tables: readonly Substitutions[],
  ) {
    this.type = matchedType(source);
    this.tables = tables.filter(({ entries, patterns }) => entries.length + patterns.length > 0);
    this.widest = tables.reduce((wide, { widest }) => widened(wide, widest), this.type);
    this.patterns = tables.flatMap(({ patterns }) => patterns).sort((a, b) => a.order - b.order);
  }

  /** Whether no rule could match a value of this column. */
  get isIdle(): boolean {
    return this.tables.length === 0;
  }

  /** Whether no further row could change the type. */
  get isSettled(): boolean {
    return sameType(this.type, this.widest);
  }

  get field(): Field {
    const { source } = this;
    if (this.isIdle) return source;
    const type = this.type.kind === 'null' ? source.type : this.type;
    const required = source.required && !this.tables.some(({ writesNull }) => writesNull);
    return { name: source.name, type, required, metadata: metadataAfterCast(source, type) };
  }

  /** Widens the type by the replacements that happen in these rows. */
  note(column: Column): void {
    for (const [at, picks] of this.match(column).entries()) {
      const seen = new Set<number>();
      for (let row = 0; row < picks.length; row++) if (picks[row] >= 0) seen.add(picks[row]);
      for (const pick of seen) this.type = widened(this.type, this.tables[at].entries[pick].type);
    }
  }

  assumeAllMatch(): void {
    this.type = this.widest;
  }

  /** Throws a CastError if a pattern fails on a row. */
  replacer(warn: Warn): (column: Column) => Column {
    const { name, type } = this.field;
    const widen = sameType(type, this.source.type) ? undefined : columnCaster(type, name, CONTEXT, warn);
    const replacements = this.tables.map((table) => table.replacementsAs(type));
    const scratch = new ScratchBuffer();
    return (column) => {
      scratch.clear();
      const picks = this.match(column);
      let result = widen?.(column) ?? column;
      for (const [at, own] of replacements.entries()) result = own.patch(result, picks[at], scratch);
      return this.patterns.length === 0 ? result : this.withPatterns(column, result, picks, scratch);
    };
  }

  /** The entry that each table picks for each row. Only the table with the latest rule keeps its pick. */
  private match(column: Column): Int32Array[] {
    const picks = this.tables.map((table) => table.match(column));
    if (picks.length === 1) return picks;
    for (let row = 0; row < column.length; row++) {
      const latest = this.orderAt(picks, row);
      for (let at = 0; at < picks.length; at++)
        if (picks[at][row] >= 0 && this.tables[at].entries[picks[at][row]].order < latest)
          picks[at][row] = -1;
    }
    return picks;
  }

  /** The position of the latest rule that matches the whole value in a row, or -1. */
  private orderAt(picks: readonly Int32Array[], row: number): number {
    let latest = -1;
    for (let at = 0; at < picks.length; at++)
      if (picks[at][row] >= 0) latest = Math.max(latest, this.tables[at].entries[picks[at][row]].order);
    return latest;
  }

  /** Patterns see the `original` cells. A later rule for the whole value overrides them. */
  private withPatterns(
    original: Column,
    patched: Column,
    picks: readonly Int32Array[],
    scratch: ScratchBuffer,
  ): Column {
    const cells = valuesOf(original) as (string | null)[];
    const isMixed = original.type.kind === 'mixed';
    const texts: (string | null)[] = [];
    const chosen = eachRow(cells.length, (row) => {
      const cell = cells[row];
      if (cell === null || (isMixed && cell[0] !== '"')) return -1;
      const latest = this.orderAt(picks, row);
      const patterns = latest < 0 ? this.patterns : this.patterns.filter(({ order }) => order > latest);
      const result = rewritten(isMixed ? JSON.parse(cell) : cell, patterns);
      if (result === undefined) return -1;
      return (
        texts.push(result !== null && patched.type.kind === 'mixed' ? JSON.stringify(result) : result) - 1
      );
    });
    return new Replacements(columnOf(patched.type, texts)).patch(patched, Int32Array.from(chosen), scratch);
  }
}
