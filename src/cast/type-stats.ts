import { MAX_COLUMNS } from '../errors/limits.js';
import { endOfString } from '../frame/json-slices.js';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, MIXED, NULL, STRING, wholeDecimal } from '../frame/types.js';
import { Kind } from '../wasm/json-codes.js';

const WHOLE = Kind.Whole | Kind.LongWhole;

const [QUOTE, COMMA, POINT, NINE, LETTER_N, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] =
  Buffer.from('",.9n[]{}');

function fitsBigint(digits: string): boolean {
  return BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
}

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

  /** Notes the kind of the compact JSON at `start`, and of everything inside it. Returns the position after it. */
  inspect(bytes: Buffer, start = 0, limit = bytes.length): number {
    const first = bytes[start];
    if (first === QUOTE) {
      this.kinds |= Kind.String;
      return endOfString(bytes, start, limit);
    }
    if (first !== OPEN_BRACKET && first !== OPEN_BRACE) return this.inspectWord(bytes, start, limit);
    const isArray = first === OPEN_BRACKET;
    this.kinds |= isArray ? Kind.Array : Kind.Object;
    if (isArray) this.items ??= new TypeStats();
    else this.members ??= new Map();
    let at = start + 1;
    while (at < limit && bytes[at] !== CLOSE_BRACKET && bytes[at] !== CLOSE_BRACE) {
      at = isArray
        ? (this.items as TypeStats).inspect(bytes, at, limit)
        : this.inspectMember(bytes, at, limit);
      if (bytes[at] === COMMA) at++;
    }
    return at + 1;
  }

  private inspectMember(bytes: Buffer, start: number, limit: number): number {
    const members = this.members as Map<string, TypeStats>;
    const colon = endOfString(bytes, start, limit);
    const quoted = bytes.toString('utf8', start, colon);
    const key: string = quoted.includes('\\') ? JSON.parse(quoted) : quoted.slice(1, -1);
    const member = members.get(key) ?? new TypeStats();
    if (members.size <= MAX_COLUMNS) members.set(key, member);
    return member.inspect(bytes, colon + 1, limit);
  }

  /** A number, a boolean or null. */
  private inspectWord(bytes: Buffer, start: number, limit: number): number {
    let end = start;
    let isWhole = true;
    for (
      ;
      end < limit && bytes[end] !== COMMA && bytes[end] !== CLOSE_BRACKET && bytes[end] !== CLOSE_BRACE;
      end++
    ) {
      if (bytes[end] === POINT || bytes[end] > NINE) isWhole = false;
    }
    if (bytes[start] > NINE) this.kinds |= bytes[start] === LETTER_N ? Kind.Null : Kind.Boolean;
    else if (!isWhole) this.kinds |= Kind.Fraction;
    else if (end - start <= 18 || fitsBigint(bytes.toString('latin1', start, end))) this.kinds |= Kind.Whole;
    else this.note({ kinds: Kind.LongWhole, longestWhole: end - start });
    return end;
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
