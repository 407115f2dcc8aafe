import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, MAX_RECORD_BYTES, recordTooLong } from '../../errors/limits.js';
import { parseJson } from '../../json/parse.js';
import type { Json } from '../../json/tree.js';
import { Stop } from '../../wasm/json-codes.js';
import { type InputFile, readBytes, type Source } from '../source/source.js';
import { utf8Fault } from '../text/encoding.js';
import { LF, placeOf } from '../text/lines.js';
import { blockBytesFor } from '../text/window.js';
import { syntaxFault } from './faults.js';
import type { Place, Scanner } from './scanner.js';

/** A cell may be nested to the limit, inside the few levels of a shape and its wrapper. */
const LEVELS_AROUND_CELLS = 8;
const BLANKS = ' \t\r\n';
const VALUE_START = /[-\d"[{tfnNI]/;

/** Steps through the outer structure of a document, passing over values of any size without holding them. */
export class Walker {
  private at: Place;

  constructor(
    private readonly scanner: Scanner,
    readonly part: InputFile,
    readonly source: Source,
    start: Place,
  ) {
    this.at = { position: start.position, line: start.line };
  }

  get place(): Place {
    return { ...this.at };
  }

  from(place: Place): Walker {
    return new Walker(this.scanner, this.part, this.source, place);
  }

  /** Moves to the next character that is not blank, and returns it; the empty string at the end. */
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
    if (!VALUE_START.test(first)) throw this.fault(Stop.ExpectedValue);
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

  /** Passes over a value. False if it gave up, after `mostBytes`. */
  async skip(mostBytes = Number.POSITIVE_INFINITY): Promise<boolean> {
    const { kernel, window } = this.scanner;
    const first = await this.peekValue();
    const start = this.place;
    kernel.call.beginPass();
    while (await this.fill()) {
      const end = kernel.call.pass(window.start, window.end);
      this.at = {
        position: this.at.position + (end || window.end) - window.start,
        line: start.line + kernel.call.passedLines(),
      };
      if (kernel.call.passedDepth() > MAX_DEPTH + LEVELS_AROUND_CELLS) throw this.fault(Stop.TooDeep);
      if (end) return true;
      if (kernel.call.openStringBytes() > MAX_RECORD_BYTES)
        throw recordTooLong(placeOf(this.part, this.at.line));
      if (this.at.position - start.position > mostBytes) return false;
    }
    if ('[{"'.includes(first))
      throw this.fault(
        first === '"'
          ? Stop.ExpectedQuote
          : first === '['
            ? Stop.ExpectedCommaOrBracket
            : Stop.ExpectedCommaOrBrace,
      );
    return true;
  }

  /** Reads a value that is small enough to hold. */
  async read(): Promise<Json> {
    await this.peek();
    const start = this.place;
    if (!(await this.skip(MAX_RECORD_BYTES))) throw recordTooLong(placeOf(this.part, start.line));
    const { window } = this.scanner;
    const length = this.at.position - start.position;
    window.seek(this.source, start.position);
    const bytes =
      window.length >= length ? window.bytes(length) : await readBytes(this.source, start.position, length);
    const fault = utf8Fault(bytes, this.part, start.line);
    if (fault) throw fault;
    try {
      return parseJson(bytes);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const hint = 'if it has comments, trailing commas or single quotes, --from json5 reads that';
      throw new DataError(`${placeOf(this.part, start.line)}: ${error.message}; ${hint}`);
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

  /** The keys of the object here, or the positions in the array. A value that the caller leaves is passed over. */
  async *members(): AsyncGenerator<string> {
    const isObject = await this.accept('{');
    if (!isObject && !(await this.accept('['))) return;
    const closer = isObject ? '}' : ']';
    if (await this.accept(closer)) return;
    let count = 0;
    do {
      if (isObject && (await this.peek()) !== '"') throw this.fault(Stop.ExpectedKey);
      const key = isObject ? String(await this.read()) : String(count++);
      if (isObject && !(await this.accept(':'))) throw this.fault(Stop.ExpectedColon);
      await this.peek();
      const { position } = this.at;
      yield key;
      if (this.at.position === position) await this.skip();
    } while (await this.accept(','));
    if (!(await this.accept(closer)))
      throw this.fault(isObject ? Stop.ExpectedCommaOrBrace : Stop.ExpectedCommaOrBracket);
  }

  fault(stop: Stop): DataError {
    this.scanner.window.seek(this.source, this.at.position);
    return syntaxFault(stop, placeOf(this.part, this.at.line), this.scanner.window.bytes());
  }

  /** Puts the text from here on in the window. False at the end. */
  private async fill(): Promise<boolean> {
    const { window } = this.scanner;
    window.seek(this.source, this.at.position);
    if (window.length === 0 && !window.ended) await window.refill(blockBytesFor(0));
    return window.length > 0;
  }
}
