import { MAX_DEPTH, TOO_DEEP } from '../errors/limits.js';
import { quote } from '../errors/quote.js';
import { JSON_NUMBER, type Json, JsonNumber } from './tree.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
const BLANKS = new Set(Buffer.from(' \t\r\n'));
const WORD_ENDS = new Set(Buffer.from(' \t\r\n,:]}[{"'));
const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

interface ParseOptions {
  readonly maxDepth?: number;
  /** Called for a key that an object has twice. It keeps its first position and its last value. */
  readonly onRepeatedKey?: (key: string) => void;
}

/** Like `JSON.parse`, but it loses no digit and no key order. Throws a SyntaxError. */
export function parseJson(source: string | Buffer, options: ParseOptions = {}): Json {
  return new Parser(typeof source === 'string' ? Buffer.from(source) : source, options).document();
}

class Parser {
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly options: ParseOptions,
  ) {}

  document(): Json {
    const value = this.value(0);
    if (this.peek() !== undefined) throw this.unexpected('the end');
    return value;
  }

  private value(depth: number): Json {
    if (this.peek() === QUOTE) return this.string();
    if (this.accept('[')) {
      const items: Json[] = [];
      this.each(']', depth, () => items.push(this.value(depth + 1)));
      return items;
    }
    if (this.accept('{')) {
      const members = new Map<string, Json>();
      this.each('}', depth, () => {
        if (this.peek() !== QUOTE) throw this.unexpected('a key in double quotes');
        const key = this.string();
        if (!this.accept(':')) throw this.unexpected('":"');
        if (members.has(key)) this.options.onRepeatedKey?.(key);
        members.set(key, this.value(depth + 1));
      });
      return members;
    }
    return this.word();
  }

  private each(closer: string, depth: number, readItem: () => void): void {
    if (depth >= (this.options.maxDepth ?? MAX_DEPTH)) throw new SyntaxError(TOO_DEEP);
    if (this.accept(closer)) return;
    do readItem();
    while (this.accept(','));
    if (!this.accept(closer)) throw this.unexpected(`"," or "${closer}"`);
  }

  private string(): string {
    const { bytes } = this;
    const start = this.at;
    let escaped = false;
    for (this.at++; bytes[this.at] !== QUOTE; this.at++) {
      if (!(bytes[this.at] >= SPACE)) throw this.unexpected('a closing quote');
      if (bytes[this.at] === BACKSLASH) {
        escaped = true;
        this.at++;
      }
    }
    this.at++;
    if (!escaped) return bytes.toString('utf8', start + 1, this.at - 1);
    try {
      return JSON.parse(bytes.toString('utf8', start, this.at));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      this.at = start;
      throw this.unexpected('only the escapes that JSON has');
    }
  }

  private word(): Json {
    let end = this.at;
    while (end < this.bytes.length && !WORD_ENDS.has(this.bytes[end])) end++;
    const text = this.bytes.toString('latin1', this.at, end);
    const value = JSON_NUMBER.test(text) ? new JsonNumber(text) : WORDS.get(text);
    if (value === undefined) throw this.unexpected('a value');
    this.at = end;
    return value;
  }

  private peek(): number | undefined {
    while (this.bytes[this.at] <= SPACE && BLANKS.has(this.bytes[this.at])) this.at++;
    return this.bytes[this.at];
  }

  private accept(mark: string): boolean {
    if (this.peek() !== mark.charCodeAt(0)) return false;
    this.at++;
    return true;
  }

  private unexpected(expected: string): SyntaxError {
    const rest = this.bytes.toString('utf8', this.at, this.at + 20);
    return new SyntaxError(`expected ${expected}, found ${rest === '' ? 'the end' : quote(rest)}`);
  }
}
