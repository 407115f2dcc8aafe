import type { Sink } from '../io/buffered-writer.js';
import type { Style } from './options.js';

export type { Palette, Style } from './options.js';

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, NEWLINE, SPACE] =
  Buffer.from('"\\,:{}[]\n ');
const DELETE = 0x7f;
/** In UTF-8 the C1 controls are this byte, and then one below `AFTER_C1`. */
const C1_LEAD = 0xc2;
const AFTER_C1 = 0xa0;
const LETTER_A = 0x61;
const CHUNK_BYTES = 256 * 1024;
/** More than one byte of input can become: an escape, or two colours. */
const WORST_STEP_BYTES = 1024;

/** Makes JSON fit for a terminal on its way to `sink`, so that no orient needs to know of colours. */
export class Restyler implements Sink {
  private readonly out = Buffer.allocUnsafeSlow(CHUNK_BYTES + WORST_STEP_BYTES);
  private used = 0;
  /** The opening bracket of each container that is open. */
  private readonly openers: number[] = [];
  private previous = NEWLINE;
  private inString = false;
  private escaped = false;
  private afterLead = false;
  private colourEnd = '';

  constructor(
    private readonly sink: Sink,
    private readonly style: Style,
  ) {}

  async write(data: Uint8Array | string): Promise<void> {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let at = 0; at < bytes.length; ) {
      for (; at < bytes.length && this.used < CHUNK_BYTES; at++) {
        if (this.inString) this.withinString(bytes[at]);
        else this.betweenStrings(bytes[at]);
      }
      await this.sink.write(this.out.subarray(0, this.used));
      this.used = 0;
    }
  }

  private withinString(byte: number): void {
    const { afterLead } = this;
    if (this.style.forTerminal) {
      this.afterLead = byte === C1_LEAD;
      if (this.afterLead) return;
      if (byte === DELETE || (afterLead && byte < AFTER_C1)) {
        this.text(`\\u00${byte.toString(16)}`);
        return;
      }
      if (afterLead) this.out[this.used++] = C1_LEAD;
    }
    this.out[this.used++] = byte;
    this.inString = this.escaped || byte !== QUOTE;
    this.escaped = !this.escaped && byte === BACKSLASH;
  }

  private betweenStrings(byte: number): void {
    const { previous, openers } = this;
    const wasOpener = previous === OPEN_BRACE || previous === OPEN_BRACKET;
    const isOpener = byte === OPEN_BRACE || byte === OPEN_BRACKET;
    const isCloser = byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
    const startsItem = !isCloser && (wasOpener || previous === COMMA);
    const isLayout = openers.length > 0 && (byte === SPACE || byte === NEWLINE);
    if (!isLayout) this.previous = byte;

    if (this.colourEnd !== '' && (isCloser || byte === COMMA || byte === COLON || byte === NEWLINE)) {
      this.text(this.colourEnd);
      this.colourEnd = '';
    }
    if (isCloser) openers.pop();
    if (isOpener) openers.push(byte);
    else if (
      this.style.palette &&
      !isLayout &&
      (startsItem || previous === COLON || (previous === NEWLINE && byte !== NEWLINE))
    ) {
      const isKey = startsItem && openers[openers.length - 1] === OPEN_BRACE;
      const colour =
        this.style.palette[isKey ? 'key' : byte === QUOTE ? 'string' : byte < LETTER_A ? 'number' : 'word'];
      this.text(colour.open);
      this.colourEnd = colour.close;
    }
    this.out[this.used++] = byte;
    this.inString = byte === QUOTE;
  }

  private text(ascii: string): void {
    this.used += this.out.write(ascii, this.used, 'latin1');
  }
}
