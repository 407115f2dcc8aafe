import { MAX_COLUMNS } from '../errors/limits.js';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, MIXED, NULL, STRING, wholeDecimal } from '../frame/types.js';
import { type Json, JsonNumber } from '../json/tree.js';
import { Kind } from '../wasm/json-codes.js';

const WHOLE = Kind.Whole | Kind.LongWhole;

export interface Kinds {
  /** Bits of `Kind`. */
  readonly kinds: number;
  /** The length of the longest whole number that exceeds 64 bits, or 0. */
  readonly longestWhole: number;
}

/** The kinds of JSON value that a column has held, and the same for its items and members. */
export class TypeStats {
  private kinds = 0;
  private longestWhole = 0;
  private items: TypeStats | undefined;
  private members: Map<string, TypeStats> | undefined;

  /** Whether every value is an array, or every one an object, so that `inspect` could find a list or struct type. */
  get isNested(): boolean {
    return this.kinds === Kind.Array || this.kinds === Kind.Object;
  }

  /** Whether values of these kinds would leave the type unchanged. */
  covers({ kinds, longestWhole }: Kinds): boolean {
    const known = this.kinds & Kind.Fraction ? this.kinds | Kind.Whole : this.kinds;
    return !(kinds & ~known) && longestWhole <= this.longestWhole;
  }

  note({ kinds, longestWhole }: Kinds): this {
    this.kinds |= kinds;
    this.longestWhole = Math.max(this.longestWhole, longestWhole);
    return this;
  }

  /** Notes the kind of a value and of everything inside it. */
  inspect(value: Json): void {
    if (value instanceof JsonNumber) {
      const { text } = value;
      const isLong =
        text.length > 18 && !/[.e]/i.test(text) && BigInt.asIntN(64, BigInt(text)) !== BigInt(text);
      this.note({
        kinds: /[.e]/i.test(text) ? Kind.Fraction : isLong ? Kind.LongWhole : Kind.Whole,
        longestWhole: isLong ? text.length : 0,
      });
    } else if (Array.isArray(value)) {
      this.kinds |= Kind.Array;
      this.items ??= new TypeStats();
      for (const item of value) this.items.inspect(item);
    } else if (value instanceof Map) {
      this.kinds |= Kind.Object;
      this.members ??= new Map();
      for (const [key, item] of this.members.size > MAX_COLUMNS ? [] : value) {
        const member = this.members.get(key) ?? new TypeStats();
        this.members.set(key, member);
        member.inspect(item);
      }
    } else if (value !== null) this.kinds |= typeof value === 'string' ? Kind.String : Kind.Boolean;
  }

  /** The narrowest type of all the values. Arrays and objects that were only noted, not inspected, are mixed. */
  get type(): DataType {
    const { kinds, items, members } = this;
    if (kinds === Kind.Null) return NULL;
    if (kinds === Kind.Boolean) return BOOLEAN;
    if (kinds === Kind.String) return STRING;
    if (!(kinds & ~WHOLE)) return kinds & Kind.LongWhole ? wholeDecimal(this.longestWhole) : BIGINT;
    if (!(kinds & ~(WHOLE | Kind.Fraction))) return DOUBLE;
    if (kinds === Kind.Array && items) return { kind: 'list', item: items.type };
    if (kinds !== Kind.Object || !members || members.size > MAX_COLUMNS) return MIXED;
    return { kind: 'struct', fields: Array.from(members, ([name, member]) => ({ name, type: member.type })) };
  }
}
