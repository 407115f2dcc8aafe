// One grammar for JSON5, JSON with comments and Python's literals. It is translated to JSON, and never evaluated.
import { MAX_DEPTH, TOO_DEEP } from '../errors/limits.js';
import { quote } from '../errors/quote.js';
import { unescaped, wordAsJson } from './relaxed-scalars.js';

const BLANK_OR_COMMENT = /\s+|(?:\/\/|#)[^\r\n]*|\\\r?\n/y;
const WORD = /[^\s,:[\]{}()'"#/]+/y;
const STRING_START = /(?:[ubr]|br|rb)?(?:'''|"""|'|")/iy;
const STRING_STOP = /['"\\\r\n]/g;
/** A cell may be nested to the limit, inside the few levels of a table's shape. */
const MAX_LEVELS = MAX_DEPTH + 8;

export interface RelaxedOptions {
  /** Accepts any number of values one after another, as JSON Lines does. */
  readonly isSequence?: boolean;
  /** Chooses the text of a key that has no quotes, given its value as JSON. By default it is the name or that JSON. */
  readonly unquotedKey?: (json: string) => string | undefined;
  /** If given, it is told of each infinity, which becomes null. Otherwise the word `Infinity` is written. */
  readonly onInfinity?: () => void;
}

export class RelaxedSyntaxError extends SyntaxError {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** The same values as JSON. Each stays on its line, so that a later message can point into the original. */
export function toStrictJson(text: string, options: RelaxedOptions = {}): Buffer {
  return new Translator(text, options).document();
}

class Translator {
  private at = 0;
  private out: Buffer;
  private length = 0;
  /** The position of the first line end that has not been copied to the output, or -1. */
  private nextLineEnd: number;

  constructor(
    private readonly text: string,
    private readonly options: RelaxedOptions,
  ) {
    this.out = Buffer.allocUnsafe(text.length + 16);
    this.nextLineEnd = text.indexOf('\n');
  }

  document(): Buffer {
    const { isSequence } = this.options;
    if (!isSequence) this.value(0);
    while (this.peek() !== '') {
      if (!isSequence) throw this.unexpected('the end');
      this.value(0);
      this.write(' ');
    }
    return this.out.subarray(0, this.length);
  }

  private value(depth: number): void {
    const first = this.peek();
    this.copyLineEnds();
    if (first === '[' || first === '(' || first === '{') {
      if (depth >= MAX_LEVELS) throw this.error(TOO_DEEP);
      this.at++;
      if (first === '{') this.braces(depth + 1);
      else this.sequence(first === '[' ? ']' : ')', depth + 1);
    } else if (this.match(STRING_START)) this.write(JSON.stringify(this.strings(depth)));
    else this.word();
  }

  private sequence(closer: string, depth: number): void {
    const start = this.length;
    this.write('[');
    if (!this.accept(closer)) {
      this.value(depth);
      if (closer === ')' && this.accept(')')) {
        // Without a comma, parentheses only group: `(1)` is 1.
        this.out.write(' ', start);
        return;
      }
      while (this.continues(closer)) this.value(depth);
    }
    this.write(']');
  }

  /** An object, or a Python set, which becomes an array. Only what follows the first item tells them apart. */
  private braces(depth: number): void {
    const start = this.length;
    this.write('{');
    if (!this.accept('}')) {
      if (!this.key(depth, true)) {
        this.out.write('[', start);
        while (this.continues('}')) this.value(depth);
        this.write(']');
        return;
      }
      this.value(depth);
      while (this.continues('}')) {
        this.key(depth, false);
        this.value(depth);
      }
    }
    this.write('}');
  }

  /** Translates a key and its colon. Returns false if it was the first item of a set instead. */
  private key(depth: number, mayBeItem: boolean): boolean {
    const first = this.peek();
    if (first === '{' || first === '[') throw this.unexpected('a key');
    this.copyLineEnds();
    const [keyAt, start] = [this.at, this.length];
    const isQuoted = this.match(STRING_START) !== undefined;
    const word = isQuoted ? undefined : this.match(WORD);
    // A bare `inf` or `NaT` is more likely to be a name than a value here.
    const isName =
      word !== undefined && isIdentifier(word) && !/^(?:true|false|null|True|False|None|nan)$/.test(word);
    if (isName) {
      this.at += word.length;
      if (this.peek() === ':') this.write(JSON.stringify(word));
      else this.at = keyAt;
    }
    if (this.at === keyAt) this.value(depth);
    if (mayBeItem && (this.peek() === ',' || this.peek() === '}')) return false;
    if (!this.accept(':')) throw this.unexpected('":"');
    if (!isQuoted) this.quoteKey(start, word);
    this.write(':');
    return true;
  }

  /** Rewrites the value that was written from `start` on as a string. */
  private quoteKey(start: number, word: string | undefined): void {
    const written = this.out.toString('utf8', start, this.length);
    const json = written.trim().replaceAll('\n', '');
    const chosen = this.options.unquotedKey?.(json);
    const name = word === 'nan' ? word : json;
    this.length = start;
    this.write(chosen === undefined && name.startsWith('"') ? name : JSON.stringify(chosen ?? name));
    this.write(written.replace(/[^\n]+/g, ''));
  }

  /** Passes the comma or the closing bracket after an item, and returns whether another item follows. */
  private continues(closer: string): boolean {
    const hasComma = this.accept(',');
    if (this.accept(closer)) return false;
    if (!hasComma) throw this.unexpected(`"," or "${closer}"`);
    this.write(',');
    return true;
  }

  private word(): void {
    if (this.text.startsWith('set()', this.at)) {
      this.at += 'set()'.length;
      this.write('[]');
      return;
    }
    const word = this.match(WORD) ?? '';
    const json = wordAsJson(word);
    if (json === undefined) throw this.unexpected('a value');
    this.at += word.length;
    const onInfinity = json.endsWith('Infinity') ? this.options.onInfinity : undefined;
    onInfinity?.();
    this.write(onInfinity ? 'null' : json);
  }

  /** Inside brackets, Python joins adjacent strings. Bytes become base64, as all binary values do in JSON. */
  private strings(depth: number): string {
    const isBytes = /b/i.test(this.match(STRING_START) as string);
    let joined = '';
    for (let opener = this.match(STRING_START); opener !== undefined; opener = this.match(STRING_START)) {
      if (/b/i.test(opener) !== isBytes) throw this.error('bytes and text cannot be joined');
      joined += this.string(opener, isBytes);
      if (depth === 0) break;
      this.peek();
    }
    return isBytes ? Buffer.from(joined, 'latin1').toString('base64') : joined;
  }

  private string(opener: string, isBytes: boolean): string {
    const { text } = this;
    const closer = opener.replace(/^[a-z]+/i, '');
    const start = this.at + opener.length;
    STRING_STOP.lastIndex = start;
    let stop = STRING_STOP.exec(text);
    for (; stop && !text.startsWith(closer, stop.index); stop = STRING_STOP.exec(text)) {
      if (stop[0] === '\\') STRING_STOP.lastIndex += text.startsWith('\r\n', stop.index + 1) ? 2 : 1;
      else if (closer.length === 1 && (stop[0] === '\n' || stop[0] === '\r')) break;
    }
    if (!stop || !text.startsWith(closer, stop.index))
      throw this.error(`the string ${quote(text.slice(this.at, stop?.index))} has no closing quote`);

    const body = text.slice(start, stop.index);
    if (isBytes && /[^\0-\x7f]/.test(body)) throw this.error(`the bytes ${quote(body)} must be ASCII`);
    this.at = stop.index + closer.length;
    if (/r/i.test(opener) || !body.includes('\\')) return body;
    return unescaped(body, isBytes, (offset) => {
      this.at = start + offset;
      return this.unexpected(String.raw`an escape such as \n, \xe9 or \u20ac`);
    });
  }

  /** Passes blanks and comments, and returns the next character, or the empty string at the end. */
  private peek(): string {
    const { text } = this;
    while (true) {
      const next = text.charAt(this.at);
      if (next === '/' && text[this.at + 1] === '*') {
        const end = text.indexOf('*/', this.at + 2);
        if (end < 0) throw this.error('a comment that starts with "/*" is never closed');
        this.at = end + 2;
        continue;
      }
      const skipped = this.match(BLANK_OR_COMMENT);
      if (skipped === undefined) return next;
      this.at += skipped.length;
    }
  }

  private accept(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined;
  }

  private copyLineEnds(): void {
    while (this.nextLineEnd >= 0 && this.nextLineEnd < this.at) {
      this.write('\n');
      this.nextLineEnd = this.text.indexOf('\n', this.nextLineEnd + 1);
    }
  }

  private write(json: string): void {
    // A UTF-16 code unit takes at most three bytes of UTF-8.
    const needed = this.length + 3 * json.length;
    if (needed > this.out.length) this.out = Buffer.concat([this.out], Math.max(needed, 2 * this.out.length));
    this.length += this.out.write(json, this.length);
  }

  private unexpected(expected: string): RelaxedSyntaxError {
    const word = this.match(WORD);
    const found = word ?? this.text.charAt(this.at);
    const isCall = word !== undefined && this.text[this.at + word.length] === '(';
    const hint = isCall ? '; only literal values are read, and no code is run' : '';
    return this.error(`expected ${expected}, found ${found === '' ? 'the end' : quote(found)}${hint}`);
  }

  private error(message: string): RelaxedSyntaxError {
    let line = 1;
    for (let at = 0; at < this.at; at++) if (this.text[at] === '\n') line++;
    return new RelaxedSyntaxError(message, line);
  }
}

function isIdentifier(word: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u.test(word);
}
