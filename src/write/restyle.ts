import type { Sink } from '../io/buffered-writer.js';

/** The escape sequences that colour each kind of token. */
export type Palette = Readonly<Record<'key' | 'string' | 'number' | 'word', { open: string; close: string }>>;

export interface Style {
  readonly palette?: Palette;
  /** The output goes to a terminal, so control characters are spelled out. */
  readonly forTerminal?: boolean;
}

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, NEWLINE, SPACE] =
  Buffer.from('"\\,:{}[]\n ');
const DELETE = 0x7f;
/** In UTF-8 a C1 control is this byte, followed by one that is less than `AFTER_C1`. */
const C1_FIRST_BYTE = 0xc2;
const AFTER_C1 = 0xa0;
const LETTER_A = 0x61;
const CHUNK_BYTES = 256 * 1024;
/** One byte of input can become an escape, or the end of one colour and the start of another. Neither is this long. */
const MAX_EXPANSION_BYTES = 1024;

/**
 * Colours JSON on its way to a sink, so that the orients need not know about colours. For a terminal it also escapes
 * DEL and the C1 controls, which JSON allows in a string and a terminal may obey.
 */
export class Restyler implements Sink {
  private readonly out = Buffer.allocUnsafeSlow(CHUNK_BYTES + MAX_EXPANSION_BYTES);
  private used = 0;
  /** The opening bracket of each container that is open. */
  private readonly openers: number[] = [];
  private previous = NEWLINE;
  private inString = false;
  private escaped = false;
  private afterC1FirstByte = false;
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
    const { afterC1FirstByte } = this;
    if (this.style.forTerminal) {
      this.afterC1FirstByte = byte === C1_FIRST_BYTE;
      if (this.afterC1FirstByte) return;
      if (byte === DELETE || (afterC1FirstByte && byte < AFTER_C1)) {
        this.text(`\\u00${byte.toString(16)}`);
        return;
      }
      if (afterC1FirstByte) this.out[this.used++] = C1_FIRST_BYTE;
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
