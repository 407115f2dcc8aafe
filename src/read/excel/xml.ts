import { isUtf8 } from 'node:buffer';
import { Parser } from 'htmlparser2';
import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { InputFile } from '../source/source.js';
import { openText } from '../text/encoding.js';

/** The longest tag, and the longest text of a cell. Excel's own limit for a cell is 32,767 characters. */
export const MAX_TEXT_LENGTH = 8 * 1024 * 1024;

const PIECE_BYTES = 96 * 1024;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their namespace prefix, which differs from writer to writer. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  /** `keepsSpace` is whether `xml:space="preserve"` holds for the element. */
  close?(name: string, text: string, keepsSpace: boolean): void;
}

/**
 * An XML parser alone takes longer over a large sheet than other readers take in all: for two million cells, 2 s with
 * htmlparser2 or saxes and 4 s with sax. So the rows and strings that are spelled as Excel and the common libraries
 * spell them are matched by regular expressions, in a quarter of that time. Everything else goes to the parser.
 */
export interface PlainElements {
  readonly parent: string;
  /** A global pattern for the tags after which the parser may be directly inside `parent`. */
  readonly boundary: RegExp;
  /** Reads whole plain elements from `start` on, and returns the position after the last of them. */
  read(text: string, start: number, prefix: string): number;
}

export function damagedPart(part: InputFile, reason: string): DataError {
  return new DataError(`${part.name}: the workbook is damaged (${reason})`);
}

export function textTooLong(part: InputFile): DataError {
  return new DataError(`${part.name}: a cell or an XML tag is longer than the limit of 8 MiB`);
}

/** Parses one XML part of a workbook. It refuses a DTD, so no entity is ever defined, expanded or fetched. */
class XmlParser {
  /** The namespace prefix of the root element, with its colon. */
  prefix = '';
  private readonly parser: Parser;
  private readonly elements: {
    readonly name: string;
    readonly keepsSpace: boolean;
    readonly tagEnd: number;
  }[] = [];
  private text = '';
  private written = 0;
  private lastTagEnd = 0;

  constructor(
    private readonly part: InputFile,
    private readonly handler: XmlHandler,
  ) {
    const events: ConstructorParameters<typeof Parser>[0] = {
      ontext: (text) => {
        this.text += text;
      },
      onopentag: (name, attributes) => this.open(name, attributes),
      onclosetag: (_, isImplied) => this.close(isImplied),
      onprocessinginstruction: (name) => {
        if (name.startsWith('!'))
          throw new DataError(
            `${part.name}: the workbook's XML has a DTD, whose entities todict does not expand`,
          );
      },
    };
    this.parser = new Parser(events, { xmlMode: true });
  }

  /** Whether all that was written ends with a whole tag, and leaves the parser directly inside this element. */
  isJustInside(name: string): boolean {
    return this.lastTagEnd === this.written && this.elements.at(-1)?.name === name;
  }

  write(text: string): void {
    this.parser.write(text);
    this.written += text.length;
    if (this.written - this.lastTagEnd > MAX_TEXT_LENGTH) throw textTooLong(this.part);
  }

  end(): void {
    if (this.elements.length > 0 || this.lastTagEnd === 0)
      throw damagedPart(this.part, 'its XML is cut short');
  }

  private open(qualifiedName: string, attributes: Attributes): void {
    const { elements } = this;
    if (elements.length === MAX_DEPTH) throw new DataError(`${this.part.name}: the XML is ${TOO_DEEP}`);
    const name = localName(qualifiedName);
    const parent = elements.at(-1);
    if (!parent) this.prefix = /^\w+:/.exec(qualifiedName)?.[0] ?? '';
    const space = attributes['xml:space'];
    const keepsSpace = space === undefined ? parent?.keepsSpace === true : space === 'preserve';
    this.text = '';
    this.lastTagEnd = this.parser.endIndex + 1;
    elements.push({ name, keepsSpace, tagEnd: this.lastTagEnd });
    this.handler.open(name, attributes, parent?.name);
  }

  /** The parser implies an end tag for `<a/>`, and also for an element that lacks one, which is damage. */
  private close(isImplied: boolean): void {
    const { name, keepsSpace, tagEnd } = this.elements[this.elements.length - 1];
    this.elements.pop();
    this.lastTagEnd = this.parser.endIndex + 1;
    if (isImplied && this.lastTagEnd !== tagEnd)
      throw damagedPart(this.part, `the XML element ${quote(name)} is not closed`);
    this.handler.close?.(name, this.text, keepsSpace);
    this.text = '';
  }
}

export function localName(qualifiedName: string): string {
  return qualifiedName.slice(qualifiedName.indexOf(':') + 1);
}

export async function parseXml(part: InputFile, handler: XmlHandler, plain?: PlainElements): Promise<void> {
  for await (const _ of parseInPieces(part, handler, plain));
}

/** Pauses after each piece of the XML, so that the caller can take what the handler has made of it. */
export async function* parseInPieces(
  part: InputFile,
  handler: XmlHandler,
  plain?: PlainElements,
): AsyncGenerator<void> {
  const parser = new XmlParser(part, handler);
  for await (const text of textOf(part)) {
    for (let at = 0; at < text.length; ) {
      let end = text.length;
      if (plain) {
        if (parser.isJustInside(plain.parent)) at = plain.read(text, at, parser.prefix);
        plain.boundary.lastIndex = at;
        if (plain.boundary.test(text)) end = plain.boundary.lastIndex;
      }
      parser.write(text.slice(at, end));
      at = end;
    }
    yield;
  }
  parser.end();
}

/** The part's text in pieces, with LF for every line end, as XML requires. */
async function* textOf(part: InputFile): AsyncGenerator<string> {
  const utf8 = await openText(part, undefined);
  const source = utf8.part.open('final');
  try {
    let buffer = Buffer.allocUnsafeSlow(PIECE_BYTES);
    for (let position = utf8.start, held = 0; ; ) {
      if (held > MAX_TEXT_LENGTH) throw textTooLong(part);
      if (held === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * held, MAX_TEXT_LENGTH + 1));
      const count = await source.read(buffer.subarray(held), position);
      if (count === 0) return;
      position += count;
      // Ending each piece with a tag keeps characters and CRLFs whole.
      const piece = buffer.subarray(0, buffer.lastIndexOf('>', held + count - 1) + 1);
      if (!isUtf8(piece)) throw damagedPart(part, 'its XML is not valid UTF-8');
      const text = piece.toString();
      held = buffer.copy(buffer, 0, piece.length, held + count);
      yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    }
  } finally {
    source.close();
  }
}
