import { CastError } from '../../cast/cast-error.js';
import { columnCaster } from '../../cast/column.js';
import type { CastContext } from '../../cast/context.js';
import { survivesSingle } from '../../cast/number-text.js';
import { valueCaster } from '../../cast/value.js';
import { widened } from '../../cast/widen.js';
import { type Column, jsonColumn } from '../../frame/column.js';
import { parseExact, rangeTest, unscaled } from '../../frame/exact.js';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  isNested,
  MIXED,
  STRING,
  sameType,
  wholeDecimal,
} from '../../frame/types.js';
import { type Json, JsonNumber, jsonText } from '../../json/tree.js';
import { canMatch, matcher } from './match.js';
import type { Literal } from './pairs.js';
import { Replacements } from './patch.js';
import type { Pattern } from './patterns.js';
import type { Rule } from './rules.js';

export const CONTEXT: CastContext = { onDroppedField: () => {} };

/** A rule with its position among all the rules. Where two match one cell, the later wins. */
export interface OrderedRule extends Rule {
  readonly order: number;
}

interface Entry {
  readonly to: Json;
  /** The column's type once `to` is in it. */
  readonly type: DataType;
  readonly order: number;
}

/** The value that a literal stands for in a column of this type. */
export function valueFor({ value, bare }: Literal, rule: Rule, type: DataType): Json {
  return rule.columns && type.kind === 'string' && value !== null ? (bare ?? value) : value;
}

/** Some rules, prepared for one type. All the columns of that type share it, so a large dict is prepared once. */
export class Substitutions {
  readonly entries: Entry[] = [];
  readonly patterns: (Pattern & { readonly order: number })[] = [];
  /** For each row, the position of the entry that matches it, or -1. */
  readonly match: (column: Column) => Int32Array;
  /** The column's type if every entry matches some row. */
  readonly widest: DataType;
  readonly writesNull: boolean;
  private readonly replacements = new Map<string, Replacements>();

  constructor(type: DataType, rules: readonly OrderedRule[]) {
    const sought: Json[] = [];
    for (const rule of rules) {
      const { order, pattern } = rule;
      if (pattern && (type.kind === 'string' || type.kind === 'mixed'))
        this.patterns.push({ ...pattern, order });
      for (const pair of rule.pairs) {
        const [from, to] = [valueFor(pair.from, rule, type), valueFor(pair.to, rule, type)];
        if (!canMatch(type, from)) continue;
        sought.push(from);
        this.entries.push({ to, type: typeWith(type, to), order });
      }
    }
    this.match = matcher(type, sought);
    this.widest = this.entries.reduce((wide, entry) => widened(wide, entry.type), type);
    this.writesNull = [...this.entries, ...this.patterns].some(({ to }) => to === null);
  }

  /** The new value of each entry, in a column of this type. One that does not fit it is known to match no row. */
  replacementsAs(type: DataType): Replacements {
    const key = JSON.stringify(type);
    let replacements = this.replacements.get(key);
    if (!replacements) {
      const texts = this.entries.map((entry) =>
        entry.to !== null && sameType(widened(type, entry.type), type) ? jsonText(entry.to) : null,
      );
      replacements = new Replacements(columnCaster(type, '', CONTEXT, () => {})(jsonColumn(MIXED, texts)));
      this.replacements.set(key, replacements);
    }
    return replacements;
  }
}

/** The type of a column once `value` has been put into it. */
function typeWith(type: DataType, value: Json): DataType {
  if (value === null || type.kind === 'mixed') return type;
  if (value instanceof JsonNumber) {
    if (type.kind === 'float') {
      if (!isCastable(DOUBLE, value)) return MIXED;
      return type.bits === 64 || survivesSingle(value.text) ? type : DOUBLE;
    }
    const whole = unscaled(value.text, 0);
    if ((type.kind === 'integer' || type.kind === 'decimal') && isCastable(type, value)) return type;
    if (whole !== undefined)
      return widened(type, rangeTest(BIGINT)(whole) ? BIGINT : wholeDecimal(String(whole).length));
    const { digits, exponent } = parseExact(value.text);
    const keepsDecimal = type.kind === 'decimal' && type.scale > 0 && exponent < 0 && exponent > -100;
    const own: DataType = keepsDecimal
      ? { kind: 'decimal', precision: Math.max(String(digits).length, -exponent), scale: -exponent }
      : DOUBLE;
    return isCastable(own, value) ? widened(type, own) : MIXED;
  }
  if (typeof value === 'boolean') return widened(type, BOOLEAN);
  if (typeof value !== 'string' || isNested(type)) return MIXED;
  return type.kind !== 'null' && canMatch(type, value) && isCastable(type, value)
    ? type
    : widened(type, STRING);
}

function isCastable(type: DataType, value: Json): boolean {
  try {
    return valueCaster(type, CONTEXT)(value) !== null;
  } catch (error) {
    if (error instanceof CastError) return false;
    throw error;
  }
}
