import { UsageError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { quote, visible } from '../../errors/quote.js';

export interface Token {
  /** A word may be a keyword. A name was written in backticks, so it never is. A mark is punctuation. */
  readonly kind: 'word' | 'name' | 'number' | 'text' | 'mark' | 'end';
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** This is a function because Unicode's tables take a tenth of a short run to load, and most runs parse nothing. */
const patterns = (): [Token['kind'], RegExp][] => [
  ['number', /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:[bB][dD]|[lsydfLSYDF])?(?![\p{L}\p{N}_])/uy],
  ['word', /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/uy],
  ['mark', /<=>|<>|<=|>=|==|!=|\|\||&&|[^'"`]/suy],
];

/** White space and comments. */
const BLANKS = /(?:\s|--[^\n]*)*/y;
const ESCAPES = new Map(
  Object.entries({ 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);
/** An error shows this many characters on each side of its place. */
const SHOWN_AROUND = 50;

/** The tokens of an expression or of DDL, read as they are needed. */
export class Tokens {
  next: Token;
  private depth = 0;

  /** Errors name `flag` as the origin of the source. */
  constructor(
    readonly source: string,
    private readonly flag: string,
    start = 0,
  ) {
    this.next = this.tokenAt(start);
  }

  get second(): Token {
    return this.tokenAt(this.next.end);
  }

  take(): Token {
    const token = this.next;
    this.next = this.second;
    return token;
  }

  /** Whether the next token is this mark, or this keyword in any letter case. */
  is(wanted: string, token = this.next): boolean {
    return (token.kind === 'mark' || token.kind === 'word') && token.value.toLowerCase() === wanted;
  }

  accept(...choices: string[]): string | undefined {
    const found = choices.find((choice) => this.is(choice));
    if (found !== undefined) this.take();
    return found;
  }

  expect(wanted: string): void {
    // In `ARRAY<ARRAY<INT>>=` and `STRUCT<>`, the expected mark is the start of a longer one.
    if (this.next.kind === 'mark' && this.next.value.startsWith(wanted))
      this.next = this.tokenAt(this.next.start + wanted.length);
    else if (!this.accept(wanted))
      throw this.expected(/\w/.test(wanted) ? wanted.toUpperCase() : `"${wanted}"`);
  }

  expectEnd(what: string): void {
    if (this.next.kind !== 'end') throw this.expected(what);
  }

  identifier(what: string): string {
    if (this.next.kind === 'word' || this.next.kind === 'name') return this.take().value;
    throw this.expected(what);
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_DEPTH + 1) throw this.error(TOO_DEEP);
    const result = parse();
    this.depth--;
    return result;
  }

  expected(what: string, hint = ''): UsageError {
    const { kind, start, end } = this.next;
    return this.error(
      `expected ${what}, found ${kind === 'end' ? 'the end' : quote(this.source.slice(start, end))}${hint}`,
    );
  }

  /** The message, then the source with a caret under `at`. */
  error(message: string, at = this.next.start): UsageError {
    const shown = (text: string): string => visible(text.replace(/\s/g, ' '));
    const before =
      (at > SHOWN_AROUND ? '…' : '') + shown(this.source.slice(Math.max(at - SHOWN_AROUND, 0), at));
    const caret = `${' '.repeat(Array.from(before).length)}^`;
    return new UsageError(
      `${this.flag}: ${message}\n  ${before}${shown(this.source.slice(at, at + SHOWN_AROUND))}\n  ${caret}`,
    );
  }

  private tokenAt(from: number): Token {
    const { source } = this;
    BLANKS.lastIndex = from;
    BLANKS.test(source);
    const start = BLANKS.lastIndex;
    if (start >= source.length) return { kind: 'end', value: '', start, end: start };
    for (const [kind, pattern] of patterns()) {
      pattern.lastIndex = start;
      const value = pattern.exec(source)?.[0];
      if (value !== undefined) return { kind, value, start, end: start + value.length };
    }
    return this.quoted(start);
  }

  private quoted(start: number): Token {
    const { source } = this;
    const mark = source[start];
    let value = '';
    for (let at = start + 1; at < source.length; at++) {
      if (source[at] === '\\' && mark !== '`') {
        const [sequence] = /^(?:u[\da-fA-F]{4}|[01][0-7]{2}|.?)/s.exec(
          source.slice(at + 1, at + 6),
        ) as RegExpExecArray;
        const code =
          sequence.length === 5 ? Number.parseInt(sequence.slice(1), 16) : Number.parseInt(sequence, 8);
        value += sequence.length > 1 ? String.fromCharCode(code) : (ESCAPES.get(sequence) ?? sequence);
        at += sequence.length;
      } else if (source[at] !== mark) value += source[at];
      else if (source[at + 1] === mark) value += source[at++];
      else return { kind: mark === '`' ? 'name' : 'text', value, start, end: at + 1 };
    }
    throw this.error('this quote is never closed', start);
  }
}
