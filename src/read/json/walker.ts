import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, MAX_RECORD_BYTES, recordTooLong } from '../../errors/limits.js';
import { parseJson } from '../../json/parse.js';
import type { Json } from '../../json/tree.js';
import { Stop } from '../../wasm/json-codes.js';
import { type InputFile, readBytes, type Source } from '../source/source.js';
import { utf8Fault } from '../text/encoding.js';
import { LF, placeOf } from '../text/lines.js';
import { blockBytesFor } from '../text/window.js';
import type { Place, Scanner } from './scanner.js';
import { syntaxError } from './syntax-errors.js';

/** A cell may be nested to the limit, inside the few levels of a shape and its wrapper. */
const LEVELS_AROUND_CELLS = 8;
const UNCLOSED = new Map([
  ['"', Stop.ExpectedQuote],
  ['[', Stop.ExpectedCommaOrBracket],
  ['{', Stop.ExpectedCommaOrBrace],
]);
const BLANKS = ' \t\r\n';
const VALUE_START = /[-\d"[{tfnNI]/;

/** Steps through the outer structure of a document, and skips values of any size without holding them. */
export class Walker {
  private at: Place;

  constructor(
    private readonly scanner: Scanner,
    readonly file: InputFile,
    readonly source: Source,
    start: Place,
  ) {
    this.at = { position: start.position, line: start.line };
  }

  get place(): Place {
    return { ...this.at };
  }

  from(place: Place): Walker {
    return new Walker(this.scanner, this.file, this.source, place);
  }

  /** Moves to the next character that is not blank and returns it, or the empty string at the end. */
  async peek(): Promise<string> {
    while (await this.fill()) {
      for (const byte of this.scanner.window.bytes()) {
        const character = String.fromCharCode(byte);
        if (!BLANKS.includes(character)) return character;
        this.at.position++;
        if (byte === LF) this.at.line++;
      }
    }
    return '';
  }

  /** As `peek`, but the character must be one that can start a value. */
  async peekValue(): Promise<string> {
    const first = await this.peek();
    if (!VALUE_START.test(first)) throw this.syntaxError(Stop.ExpectedValue);
    return first;
  }

  async accept(mark: string): Promise<boolean> {
    if ((await this.peek()) !== mark) return false;
    this.at.position++;
    return true;
  }

  /** The first character inside the array or object that starts here. */
  async peekInside(): Promise<string> {
    await this.peek();
    return this.from({ ...this.at, position: this.at.position + 1 }).peek();
  }

  /** Skips a value. Returns false if it gave up because the value is longer than `maxBytes`. */
  async skip(maxBytes = Number.POSITIVE_INFINITY): Promise<boolean> {
    const { kernel, window } = this.scanner;
    const first = await this.peekValue();
    const start = this.place;
    kernel.call.beginSkip();
    while (await this.fill()) {
      const end = kernel.call.skip(window.start, window.end);
      this.at = {
        position: this.at.position + (end || window.end) - window.start,
        line: start.line + kernel.call.skippedLines(),
      };
      if (kernel.call.skippedDepth() > MAX_DEPTH + LEVELS_AROUND_CELLS) throw this.syntaxError(Stop.TooDeep);
      if (end) return true;
      if (kernel.call.openStringBytes() > MAX_RECORD_BYTES)
        throw recordTooLong(placeOf(this.file, this.at.line));
      if (this.at.position - start.position > maxBytes) return false;
    }
    const unclosed = UNCLOSED.get(first);
    if (unclosed !== undefined) throw this.syntaxError(unclosed);
    return true;
  }

  /** Reads a value that is small enough to hold. */
  async read(): Promise<Json> {
    await this.peek();
    const start = this.place;
    if (!(await this.skip(MAX_RECORD_BYTES))) throw recordTooLong(placeOf(this.file, start.line));
    const { window } = this.scanner;
    const length = this.at.position - start.position;
    window.seek(this.source, start.position);
    const bytes =
      window.length >= length ? window.bytes(length) : await readBytes(this.source, start.position, length);
    const invalid = utf8Fault(bytes, this.file, start.line);
    if (invalid) throw invalid;
    try {
      return parseJson(bytes);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const hint = 'if it has comments, trailing commas or single quotes, --from json5 reads that';
      throw new DataError(`${placeOf(this.file, start.line)}: ${error.message}; ${hint}`);
    }
  }

  /** Whether the value here is spelled exactly as the one at `other`. */
  async sameTextAs(other: Place): Promise<boolean> {
    const start = this.at.position;
    await this.skip();
    const step = blockBytesFor(0);
    for (let done = 0; done < this.at.position - start; done += step) {
      const length = Math.min(step, this.at.position - start - done);
      const own = await readBytes(this.source, start + done, length);
      if (!own.equals(await readBytes(this.source, other.position + done, length))) return false;
    }
    return true;
  }

  /** The keys of the object here, or the positions in the array. A value that the caller does not read is skipped. */
  async *members(): AsyncGenerator<string> {
    const isObject = await this.accept('{');
    if (!isObject && !(await this.accept('['))) return;
    const closer = isObject ? '}' : ']';
    if (await this.accept(closer)) return;
    let count = 0;
    do {
      if (isObject && (await this.peek()) !== '"') throw this.syntaxError(Stop.ExpectedKey);
      const key = isObject ? String(await this.read()) : String(count++);
      if (isObject && !(await this.accept(':'))) throw this.syntaxError(Stop.ExpectedColon);
      await this.peek();
      const { position } = this.at;
      yield key;
      if (this.at.position === position) await this.skip();
    } while (await this.accept(','));
    if (!(await this.accept(closer)))
      throw this.syntaxError(isObject ? Stop.ExpectedCommaOrBrace : Stop.ExpectedCommaOrBracket);
  }

  syntaxError(stop: Stop): DataError {
    this.scanner.window.seek(this.source, this.at.position);
    return syntaxError(stop, placeOf(this.file, this.at.line), this.scanner.window.bytes());
  }

  /** Loads the text from the current place into the window. Returns false at the end. */
  private async fill(): Promise<boolean> {
    const { window } = this.scanner;
    window.seek(this.source, this.at.position);
    if (window.length === 0 && !window.ended) await window.refill(blockBytesFor(0));
    return window.length > 0;
  }
}
