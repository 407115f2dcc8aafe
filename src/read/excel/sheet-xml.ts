import type { InputFile } from '../source/source.js';
import { PLAIN_TEXT, RichText, unescaped } from './strings.js';
import { type Attributes, parseInPieces, type XmlHandler } from './xml.js';

/** Takes a sheet's rows. The arguments are the XML's attributes and text, and are undefined where it has none. */
export interface RowSink {
  startRow(number: string | undefined): void;
  /** `column` is the letters of the cell's reference. An inline string comes as the type `str`. */
  cell(
    column: string | undefined,
    style: string | undefined,
    type: string | undefined,
    value: string | undefined,
  ): void;
  /** A formula that has no stored result. */
  uncomputed(column: string | undefined): void;
  endRow(): void;
  /** Forgets the row that was started, which will be given again. */
  abandonRow(): void;
}

const ROW_START = /\s*<row r="(\d+)"(?: [\w:]+="[\w:. ]*")*( ?\/)?>/.source;
const CELL_START = /<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?(?: s="(\d+)")?/.source;
const FORMULA = /<f(?: \w+="[\w:]*")*(?: ?\/>|>[^<]*<\/f>)/.source;
const VALUE = /<v>([^<&]+)<\/v>/.source;
const ROW_BOUNDARY = /<\/(?:\w+:)?row>|<(?:\w+:)?(?:sheetData>|row [^<>]*\/>)/g;

interface PlainPatterns {
  readonly rowStart: RegExp;
  readonly cell: RegExp;
  readonly rowEnd: string;
}

/** The patterns for a sheet whose elements have this namespace prefix. */
function plainPatterns(prefix: string): PlainPatterns {
  const compile = (source: string, flags: string): RegExp =>
    new RegExp(source.replace(/<(?:\\?\/)?(?=\w)/g, `$&${prefix}`), flags);
  return {
    rowStart: compile(ROW_START, 'y'),
    cell: compile(`${CELL_START}(?: ?/>|>(?:(?:${FORMULA})?(?:${VALUE}|<is>${PLAIN_TEXT}</is>))?</c>)`, 'y'),
    rowEnd: `</${prefix}row>`,
  };
}

/** Gives the sheet's rows to `sink`, and pauses after each piece of the XML so that the caller can take them. */
export function parseSheet(part: InputFile, sink: RowSink): AsyncGenerator<void> {
  let patterns: PlainPatterns | undefined;
  return parseInPieces(part, new SheetHandler(part, sink), {
    parent: 'sheetData',
    boundary: ROW_BOUNDARY,
    read(text, start, prefix): number {
      patterns ??= plainPatterns(prefix);
      return readPlainRows(text, start, patterns, sink);
    },
  });
}

/** Returns the position of the first thing that is not a whole plain row. */
function readPlainRows(text: string, start: number, patterns: PlainPatterns, sink: RowSink): number {
  for (let rowStart = start; ; ) {
    patterns.rowStart.lastIndex = rowStart;
    const row = patterns.rowStart.exec(text);
    if (!row) return rowStart;
    const [, number, selfClosing] = row;
    let at = patterns.rowStart.lastIndex;
    sink.startRow(number);
    if (!selfClosing) {
      patterns.cell.lastIndex = at;
      for (let cell = patterns.cell.exec(text); cell; cell = patterns.cell.exec(text)) {
        const { 1: column, 2: style, 3: type, 4: lateStyle, 5: value, 6: inline } = cell;
        if (inline !== undefined) sink.cell(column, undefined, 'str', unescaped(inline));
        else sink.cell(column, style ?? lateStyle, type, storedValue(type, value));
        at = patterns.cell.lastIndex;
      }
      if (!text.startsWith(patterns.rowEnd, at)) {
        sink.abandonRow();
        return rowStart;
      }
      at += patterns.rowEnd.length;
    }
    sink.endRow();
    rowStart = at;
  }
}

function storedValue(type: string | undefined, value: string | undefined): string | undefined {
  return type === 'str' && value !== undefined ? unescaped(value) : value;
}

class SheetHandler implements XmlHandler {
  private readonly richText: RichText;
  private isInRow = false;
  private cell: Attributes = {};
  private value: string | undefined;
  private inline: string | undefined;
  private hasFormula = false;

  constructor(
    part: InputFile,
    private readonly sink: RowSink,
  ) {
    this.richText = new RichText(part);
  }

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (name === 'row' && parent === 'sheetData') {
      this.isInRow = true;
      this.sink.startRow(attributes.r);
    } else if (name === 'c') {
      this.cell = attributes;
      this.value = undefined;
      this.inline = undefined;
      this.hasFormula = false;
    } else this.richText.open(name);
  }

  close(name: string, text: string, keepsSpace: boolean): void {
    if (!this.isInRow) return;
    if (name === 'v') this.value = text;
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'is') this.inline = this.richText.take();
    else if (name === 'c') this.endCell();
    else if (name === 'row') {
      this.isInRow = false;
      this.sink.endRow();
    } else this.richText.close(name, text, keepsSpace);
  }

  private endCell(): void {
    const { r: reference, s: style, t: type } = this.cell;
    const column = reference?.replace(/\$|\d+$/g, '').toUpperCase();
    if (this.inline !== undefined) this.sink.cell(column, undefined, 'str', this.inline);
    else if (this.hasFormula && (type === 'str' ? this.value === undefined : !this.value))
      this.sink.uncomputed(column);
    else this.sink.cell(column, style, type, storedValue(type, this.value));
  }
}
