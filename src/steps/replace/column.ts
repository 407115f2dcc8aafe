import { CastError } from '../../cast/cast-error.js';
import { columnCaster } from '../../cast/column.js';
import { survivesSingle } from '../../cast/number-text.js';
import { type CastContext, valueCaster } from '../../cast/value.js';
import { widened } from '../../cast/widen.js';
import type { Warn } from '../../errors/warnings.js';
import { columnOf } from '../../frame/build.js';
import { type Column, jsonColumn } from '../../frame/column.js';
import { parseExact, rangeTest, unscaled } from '../../frame/exact.js';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  type Field,
  isNested,
  MIXED,
  NULL,
  STRING,
  sameType,
  wholeDecimal,
} from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { type Json, JsonNumber, jsonText } from '../../json/tree.js';
import { canMatch, matcher } from './match.js';
import { patcher } from './patch.js';
import { type Pattern, rewritten } from './patterns.js';
import type { Literal, Rule } from './rules.js';

const CONTEXT: CastContext = { onDroppedField: () => {} };

/** A literal as a rule means it for a column of this type. */
export function meaning({ value, bare }: Literal, rule: Rule, type: DataType): Json {
  return rule.columns && type.kind === 'string' && value !== null ? (bare ?? value) : value;
}

/** All the rules that bear on one column. */
export class ColumnRules {
  /** The column's type once every replacement that has been seen to happen is in it. */
  type: DataType;
  private readonly entries: { to: Json; type: DataType; order: number }[] = [];
  private readonly patterns: (Pattern & { order: number })[] = [];
  private readonly match: (column: Column) => Int32Array;
  private readonly widest: DataType;

  constructor(
    private readonly field: Field,
    rules: readonly Rule[],
  ) {
    // A column of text with no value in it yet can become anything.
    const type = field.isEmpty ? NULL : field.type;
    const sought: Json[] = [];
    for (const [order, rule] of rules.entries()) {
      if (rule.pattern && (type.kind === 'string' || type.kind === 'mixed'))
        this.patterns.push({ ...rule.pattern, order });
      for (const pair of rule.pairs) {
        const [from, to] = [meaning(pair.from, rule, type), meaning(pair.to, rule, type)];
        if (!canMatch(type, from)) continue;
        sought.push(from);
        this.entries.push({ to, type: typeWith(type, to), order });
      }
    }
    this.type = type;
    this.match = matcher(type, sought);
    this.widest = this.entries.reduce((wide, entry) => widened(wide, entry.type), type);
  }

  get isIdle(): boolean {
    return this.entries.length === 0 && this.patterns.length === 0;
  }

  /** Whether no further row could change the type. */
  get isSettled(): boolean {
    return sameType(this.type, this.widest);
  }

  note(column: Column): void {
    const picks = this.match(column);
    const seen = new Set<number>();
    for (let row = 0; row < picks.length; row++) if (picks[row] >= 0) seen.add(picks[row]);
    for (const pick of seen) this.type = widened(this.type, this.entries[pick].type);
  }

  assumeAllMatch(): void {
    this.type = this.widest;
  }

  replacer(warn: Warn): (column: Column) => Column {
    if (this.type.kind === 'null') this.type = this.field.type;
    const { type, entries, field } = this;
    const fit = columnCaster(type, field.name, CONTEXT, warn);
    const happens = (entry: (typeof entries)[number]): boolean =>
      entry.to !== null && sameType(widened(type, entry.type), type);
    const patch = patcher(
      fit(
        jsonColumn(
          MIXED,
          entries.map((entry) => (happens(entry) ? jsonText(entry.to) : null)),
        ),
      ),
    );
    return (column) => {
      const picks = this.match(column);
      const patched = patch(sameType(type, field.type) ? column : fit(column), picks);
      return this.patterns.length === 0 ? patched : this.withPatterns(column, patched, picks);
    };
  }

  /** Patterns look at the `original` cells, and give way to a later rule for the whole value. */
  private withPatterns(original: Column, patched: Column, picks: Int32Array): Column {
    const texts: (string | null)[] = [];
    const chosen = Int32Array.from(valuesOf(original) as (string | null)[], (cell, row) => {
      const text =
        original.type.kind !== 'mixed' ? cell : cell?.[0] === '"' ? (JSON.parse(cell) as string) : null;
      const patterns =
        picks[row] < 0
          ? this.patterns
          : this.patterns.filter(({ order }) => order > this.entries[picks[row]].order);
      const result = text === null ? undefined : rewritten(text, patterns);
      if (result === undefined) return -1;
      return (
        texts.push(result !== null && patched.type.kind === 'mixed' ? JSON.stringify(result) : result) - 1
      );
    });
    return patcher(columnOf(patched.type, texts))(patched, chosen);
  }
}

/** The type of a column once `value` is put in it. */
function typeWith(type: DataType, value: Json): DataType {
  if (value === null || type.kind === 'mixed') return type;
  if (value instanceof JsonNumber) {
    if (type.kind === 'float')
      return !fits(DOUBLE, value) ? MIXED : type.bits === 64 || survivesSingle(value.text) ? type : DOUBLE;
    const whole = unscaled(value.text, 0);
    if ((type.kind === 'integer' || type.kind === 'decimal') && fits(type, value)) return type;
    if (whole !== undefined)
      return widened(type, rangeTest(BIGINT)(whole) ? BIGINT : wholeDecimal(String(whole).length));
    const { digits, exponent } = parseExact(value.text);
    const keepsDecimal = type.kind === 'decimal' && type.scale > 0 && exponent < 0 && exponent > -100;
    const own: DataType = keepsDecimal
      ? { kind: 'decimal', precision: Math.max(String(digits).length, -exponent), scale: -exponent }
      : DOUBLE;
    return fits(own, value) ? widened(type, own) : MIXED;
  }
  if (typeof value === 'boolean') return widened(type, BOOLEAN);
  if (typeof value !== 'string' || isNested(type)) return MIXED;
  return type.kind !== 'null' && canMatch(type, value) && fits(type, value) ? type : widened(type, STRING);
}

function fits(type: DataType, value: Json): boolean {
  try {
    return valueCaster(type, CONTEXT)(value) !== null;
  } catch (error) {
    if (error instanceof CastError) return false;
    throw error;
  }
}
