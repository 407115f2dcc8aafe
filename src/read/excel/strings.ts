import { DataError } from '../../errors/errors.js';
import type { InputFile } from '../source/source.js';
import { MAX_TEXT_LENGTH, parseXml, textTooLong, type XmlHandler } from './xml.js';

const MAX_SHARED_STRINGS = 16_000_000;
const MAX_SHARED_BYTES = 512 * 1024 * 1024;
const MAX_UTF8_BYTES_PER_UNIT = 3;
/** A run of text that needs no decoding and no trimming. */
export const PLAIN_TEXT = /<t(?: xml:space="preserve")?>(?!\s)([^<&]*[^<&\s])<\/t>/.source;
const PLAIN_SHARED_STRING = new RegExp(`<si>${PLAIN_TEXT}</si>`, 'y');

/** Strings as UTF-8, laid out as in Arrow: string `i` is the bytes from `offsets[i]` up to `offsets[i + 1]`. */
export interface Strings {
  readonly offsets: Int32Array;
  readonly bytes: Buffer;
}

export function stringAt({ offsets, bytes }: Strings, index: number): string {
  return bytes.toString('utf8', offsets[index], offsets[index + 1]);
}

export class StringsBuilder {
  count = 0;
  byteLength = 0;
  private offsets = new Int32Array(256);
  private bytes = Buffer.allocUnsafeSlow(4096);

  /** Returns the string's index. */
  add(text: string): number {
    const needed = this.byteLength + text.length * MAX_UTF8_BYTES_PER_UNIT;
    if (needed > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed);
      this.bytes.copy(larger, 0, 0, this.byteLength);
      this.bytes = larger;
    }
    if (this.count + 1 === this.offsets.length) {
      const larger = new Int32Array(2 * this.offsets.length);
      larger.set(this.offsets);
      this.offsets = larger;
    }
    this.byteLength += this.bytes.write(text, this.byteLength);
    this.offsets[this.count + 1] = this.byteLength;
    return this.count++;
  }

  view(): Strings {
    return {
      offsets: this.offsets.subarray(0, this.count + 1),
      bytes: this.bytes.subarray(0, this.byteLength),
    };
  }
}

/** Decodes `_x000D_`, which is how a workbook writes the characters that XML cannot hold. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
}

/** Joins the runs of a shared or inline string, without the phonetic hints that Japanese text carries. */
export class RichText {
  private text = '';
  private isInHint = false;

  constructor(private readonly part: InputFile) {}

  open(name: string): void {
    if (name === 'rPh') this.isInHint = true;
  }

  close(name: string, text: string, keepsSpace: boolean): void {
    if (name === 'rPh') this.isInHint = false;
    if (name !== 't' || this.isInHint) return;
    this.text += unescaped(keepsSpace ? text : withoutXmlSpace(text));
    if (this.text.length > MAX_TEXT_LENGTH) throw textTooLong(this.part);
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

/** Unlike `trim`, this leaves no-break and ideographic spaces, as Excel does. */
function withoutXmlSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] <= ' ') start++;
  while (end > start && text[end - 1] <= ' ') end--;
  return text.slice(start, end);
}

export async function readSharedStrings(part: InputFile | undefined): Promise<Strings> {
  const strings = new StringsBuilder();
  if (!part) return strings.view();
  const add = (text: string): void => {
    strings.add(text);
    if (strings.count > MAX_SHARED_STRINGS || strings.byteLength > MAX_SHARED_BYTES)
      throw new DataError(
        `${part.name}: the shared strings pass the limit of 16 million, or of 512 MiB; save the sheet as CSV`,
      );
  };
  const richText = new RichText(part);
  const handler: XmlHandler = {
    open: (name) => richText.open(name),
    close: (name, text, keepsSpace) =>
      name === 'si' ? add(richText.take()) : richText.close(name, text, keepsSpace),
  };
  await parseXml(part, handler, {
    parent: 'sst',
    boundary: /<\/si>/g,
    read(text, start): number {
      let at = start;
      PLAIN_SHARED_STRING.lastIndex = start;
      for (let match = PLAIN_SHARED_STRING.exec(text); match; match = PLAIN_SHARED_STRING.exec(text)) {
        add(unescaped(match[1]));
        at = PLAIN_SHARED_STRING.lastIndex;
      }
      return at;
    },
  });
  return strings.view();
}
