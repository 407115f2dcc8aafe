// sum and avg, with Spark's result types and its ANSI overflow errors.
import { CastError, eachRow } from '../../cast/cast-error.js';
import { quickDoubles } from '../../compute/doubles.js';
import { valueCast } from '../../expr/evaluate/cast-value.js';
import { columnOf } from '../../frame/build.js';
import { type Column, isNull } from '../../frame/column.js';
import { dividedHalfUp, type ExactInt, rangeTest, toExactInt } from '../../frame/exact.js';
import { withCapacity } from '../../frame/grow.js';
import { takeRows } from '../../frame/take.js';
import { typeName } from '../../frame/type-names.js';
import {
  BIGINT,
  type DataType,
  DOUBLE,
  isBeyondSpark,
  isNumeric,
  SPARK_PRECISION,
  signed,
  type TypeOf,
} from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';
import { type Accumulator, type AggregateFunction, Count } from './accumulator.js';

/** The digits that Spark adds to a decimal's precision for a sum, and to its precision and scale for an average. */
const SUM_DIGITS = 10;
const AVERAGE_DIGITS = 4;

type CountType = TypeOf<'integer' | 'decimal' | 'duration'>;

/** Undefined if values of this type cannot be added. */
export function sumOf(given: DataType): AggregateFunction | undefined {
  if (isAddedAsDouble(given)) return { type: DOUBLE, start: () => new DoubleSum() };
  const argument = given.kind === 'integer' ? signed(given) : given;
  if (argument.kind !== 'integer' && argument.kind !== 'decimal' && argument.kind !== 'duration')
    return undefined;
  const type =
    argument.kind === 'decimal'
      ? wider(argument, SUM_DIGITS, 0)
      : argument.kind === 'integer'
        ? BIGINT
        : argument;
  return { type, start: () => new ExactSum(type, withinRangeOf(type)) };
}

export function averageOf(given: DataType): AggregateFunction | undefined {
  const argument = given.kind === 'integer' ? signed(given) : given;
  if (argument.kind === 'duration') return { type: argument, start: () => new ExactAverage(argument, 0) };
  if (argument.kind === 'decimal') {
    const type = wider(argument, AVERAGE_DIGITS, AVERAGE_DIGITS);
    return { type, start: () => new ExactAverage(type, type.scale - argument.scale) };
  }
  if (argument.kind !== 'integer' && !isAddedAsDouble(argument)) return undefined;
  return { type: DOUBLE, start: () => new DoubleAverage() };
}

/** Spark adds instants as their seconds since 1970. */
function isAddedAsDouble(type: DataType): boolean {
  return type.kind === 'timestamp' ? type.instant : ['float', 'string', 'mixed', 'null'].includes(type.kind);
}

function wider(type: TypeOf<'decimal'>, digits: number, fractionDigits: number): TypeOf<'decimal'> {
  const most = isBeyondSpark(type) ? Number.POSITIVE_INFINITY : SPARK_PRECISION;
  return {
    kind: 'decimal',
    precision: Math.min(type.precision + digits, most),
    scale: Math.min(type.scale + fractionDigits, most),
  };
}

function withinRangeOf(type: CountType): (value: ExactInt) => boolean {
  return rangeTest(type.kind === 'duration' ? BIGINT : type);
}

/** Adds in the order of the rows, as Spark does within one partition. */
class DoubleSum implements Accumulator {
  protected readonly count = new Count();
  private sums = new Float64Array(1);

  add(given: Column, groups: Int32Array, groupCount: number): void {
    const column = isNumeric(given.type) ? given : castToDoubles(given);
    const values = doublesOf(column);
    this.count.add(column, groups, groupCount);
    this.sums = withCapacity(this.sums, groupCount);
    const { sums } = this;
    for (let row = 0; row < values.length; row++) sums[groups[row]] += values[row];
  }

  results(from: number, to: number): Column[] {
    const valid = this.count.validity(from, to);
    return [{ layout: 'fixed', type: DOUBLE, length: to - from, valid, values: this.values(from, to) }];
  }

  protected values(from: number, to: number): Float64Array {
    return this.sums.subarray(from, to);
  }
}

class DoubleAverage extends DoubleSum {
  protected override values(from: number, to: number): Float64Array {
    return super.values(from, to).map((sum, at) => sum / Math.max(this.count.counts[from + at], 1));
  }
}

function castToDoubles(column: Column): Column {
  const cast = valueCast(column.type, DOUBLE) as (value: Value) => Value;
  const values = valuesOf(column);
  return columnOf(
    DOUBLE,
    eachRow(column.length, (row) => cast(values[row])),
  );
}

/** A null gives 0. */
function doublesOf(column: Column): Float64Array {
  const doubles = quickDoubles(column);
  const unread: number[] = [];
  for (let row = 0; row < doubles.length; row++) if (Number.isNaN(doubles[row])) unread.push(row);
  if (unread.length === 0) return doubles;
  const values = valuesOf(takeRows(column, Int32Array.from(unread)));
  for (let at = 0; at < unread.length; at++) doubles[unread[at]] = Number(values[at]);
  return doubles;
}

class ExactSum implements Accumulator {
  protected readonly count = new Count();
  /** A sum that a double cannot hold exactly is NaN here, and is kept in `largeSums`. */
  private sums = new Float64Array(1);
  private readonly largeSums: bigint[] = [];

  constructor(
    protected readonly type: CountType,
    private readonly isInRange: (sum: ExactInt) => boolean,
  ) {}

  add(column: Column, groups: Int32Array, groupCount: number): void {
    this.count.add(column, groups, groupCount);
    this.sums = withCapacity(this.sums, groupCount);
    const { sums, isInRange } = this;
    const doubles = quickDoubles(column);
    let exactValues: Value[] | undefined;
    for (let row = 0; row < doubles.length; row++) {
      const group = groups[row];
      const sum = sums[group] + doubles[row];
      if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER && isInRange(sum)) sums[group] = sum;
      else if (!isNull(column, row)) {
        exactValues ??= valuesOf(column);
        this.addExactly(group, exactValues[row] as ExactInt, row);
      }
    }
  }

  results(from: number, to: number): Column[] {
    const { type } = this;
    const values = this.sums.subarray(from, to);
    if (values.some(Number.isNaN)) return [this.eachGroup(from, to, (sum) => toExactInt(sum))];
    return [{ layout: 'fixed', type, length: to - from, valid: this.count.validity(from, to), values }];
  }

  protected eachGroup(from: number, to: number, result: (sum: bigint, count: number) => ExactInt): Column {
    const counts = this.count.counts.subarray(from, to);
    return columnOf(
      this.type,
      Array.from(counts, (count, at) => (count === 0 ? null : result(this.sumAt(from + at), count))),
    );
  }

  private sumAt(group: number): bigint {
    return Number.isNaN(this.sums[group]) ? this.largeSums[group] : BigInt(this.sums[group]);
  }

  private addExactly(group: number, value: ExactInt, row: number): void {
    const sum = toExactInt(this.sumAt(group) + BigInt(value));
    if (!this.isInRange(sum)) throw Object.assign(overflow('sum', this.type), { row });
    this.sums[group] = typeof sum === 'number' ? sum : Number.NaN;
    if (typeof sum === 'bigint') this.largeSums[group] = sum;
  }
}

class ExactAverage extends ExactSum {
  /** The result has `extraDigits` more after the point than the argument. Only the result can overflow. */
  constructor(
    type: CountType,
    private readonly extraDigits: number,
  ) {
    super(type, () => true);
  }

  override results(from: number, to: number): Column[] {
    const isInRange = withinRangeOf(this.type);
    const factor = 10n ** BigInt(this.extraDigits);
    const average = (sum: bigint, count: number): ExactInt => {
      const result = dividedHalfUp(sum * factor, BigInt(count));
      if (!isInRange(result)) throw overflow('average', this.type);
      return result;
    };
    return [this.eachGroup(from, to, average)];
  }
}

function overflow(what: string, type: DataType): CastError {
  const remedy = type.kind === 'integer' ? 'DECIMAL(38,0)' : 'DOUBLE';
  const hint = type.kind === 'duration' ? '' : `; cast the argument to ${remedy}`;
  return new CastError(`the ${what} overflows ${typeName(type)}${hint}`);
}
