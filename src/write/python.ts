import type { Warn } from '../errors/warnings.js';
import { asBuffer } from '../frame/column.js';
import type { Frame } from '../frame/frame.js';
import type { Sink } from '../io/buffered-writer.js';
import { ByteBuilder } from './byte-builder.js';
import { writeJson } from './json.js';
import type { WriterOptions } from './options.js';

const [QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON, NEWLINE, SPACE] = Buffer.from('"\'\\,:\n ');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, OPEN_TUPLE, CLOSE_TUPLE] = Buffer.from('{}[]()');
const [LETTER_T, LETTER_F, LETTER_N] = Buffer.from('tfn');
const DELETE = 0x7f;
const CHUNK_BYTES = 256 * 1024;

/** What `str.isprintable` rejects, and the characters that may need a backslash. */
const NEEDS_ESCAPE = /(?! )[\p{C}\p{Z}\\']/gu;
const SHORT_ESCAPES = new Map([
  ['\\', '\\\\'],
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

/** The orient as Python prints it. */
export function writePython(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void> {
  return writeJson(frame, new PythonPrinter(sink, options.indent ?? 0), options, warn);
}

/**
 * For Python the orients write compact JSON with two additions: keys of any type, and tuples. This respells its strings
 * and words and lays it out, in whatever pieces it comes. With an indent, only a tuple stays on one line.
 */
class PythonPrinter implements Sink {
  private readonly out = new ByteBuilder();
  /** Where in `out` the opening quote of an unfinished string is, or -1. */
  private stringStart = -1;
  /** Whether that string has only printable ASCII that both languages spell alike. */
  private isPlainString = true;
  private afterBackslash = false;
  private lettersToSkip = 0;
  private depth = 0;
  private tupleDepth = 0;
  private afterOpener = false;

  constructor(
    private readonly sink: Sink,
    private readonly indent: number,
  ) {}

  async write(data: Uint8Array | string): Promise<void> {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let at = 0; at < bytes.length; ) {
      at = this.print(bytes, at);
      // A string's quotes depend on all of it, so an unfinished one is held back.
      if (this.stringStart < 0) await this.sink.write(this.out.take());
    }
  }

  /** Goes on until a chunk is ready, and returns where it stopped. */
  private print(bytes: Uint8Array, start: number): number {
    for (let at = start; at < bytes.length; at++) {
      if (this.stringStart >= 0) this.withinString(bytes[at]);
      else if (this.out.length >= CHUNK_BYTES) return at;
      else if (this.lettersToSkip > 0) this.lettersToSkip--;
      else this.betweenStrings(bytes[at]);
    }
    return bytes.length;
  }

  private withinString(byte: number): void {
    const { out } = this;
    if (byte !== QUOTE || this.afterBackslash) {
      out.byte(byte);
      this.afterBackslash = byte === BACKSLASH && !this.afterBackslash;
      if (byte === BACKSLASH || byte === APOSTROPHE || byte >= DELETE) this.isPlainString = false;
      return;
    }
    if (this.isPlainString) out.byte(APOSTROPHE);
    else {
      const content = asBuffer(out.take(this.stringStart)).toString('utf8', 1);
      out.bytes(Buffer.from(repr(JSON.parse(`"${content}"`))));
    }
    this.stringStart = -1;
  }

  private betweenStrings(byte: number): void {
    const { out } = this;
    const isCloser = byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
    if (isCloser) this.depth--;
    // An empty container has no line break inside.
    if (isCloser !== this.afterOpener) this.breakLine();
    this.afterOpener = byte === OPEN_BRACE || byte === OPEN_BRACKET;
    if (this.afterOpener) this.depth++;

    if (byte === QUOTE) {
      this.stringStart = out.length;
      this.isPlainString = true;
      out.byte(APOSTROPHE);
    } else if (byte === LETTER_N) this.word('None');
    else if (byte === LETTER_T) this.word('True');
    else if (byte === LETTER_F) this.word('False');
    else out.byte(byte);

    if (byte === COLON || (byte === COMMA && !this.breakLine())) out.byte(SPACE);
    else if (byte === OPEN_TUPLE) this.tupleDepth++;
    else if (byte === CLOSE_TUPLE) this.tupleDepth--;
  }

  /** Each of these words is as long as the JSON word that it replaces. */
  private word(word: string): void {
    this.out.ascii(word);
    this.lettersToSkip = word.length - 1;
  }

  /** Starts a new line if there is an indent, and returns whether it did. */
  private breakLine(): boolean {
    if (this.indent === 0 || this.tupleDepth > 0) return false;
    this.out.byte(NEWLINE).ascii(' '.repeat(this.indent * this.depth));
    return true;
  }
}

/** Python's `repr` of a string. */
function repr(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(NEEDS_ESCAPE, (character) => {
    if (character === "'") return mark === "'" ? "\\'" : "'";
    return SHORT_ESCAPES.get(character) ?? codeEscape(character.codePointAt(0) as number);
  });
  return mark + escaped + mark;
}

function codeEscape(code: number): string {
  const [letter, digits] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
  return `\\${letter}${code.toString(16).padStart(digits, '0')}`;
}
