// What the CSV kernel and its callers agree on. Both compilers read this file.

/** A row of the grid is these four integers. */
export enum RowField {
  FirstCell = 0,
  CellCount = 1,
  /** Its line, from 0, leaving out the line ends that are in the grid's list of those inside quotes. */
  Line = 2,
  /** Where it starts in the source text. It is set only if the cells were copied from there. */
  Offset = 3,
  Count = 4,
}

/** A cell of the grid is one integer: the offset of its end, and two flags. */
export enum CellBits {
  End = 0x3fffffff,
  /** It holds an escape, which is usually the first of two quotes. */
  Escapes = 0x40000000,
  Quoted = -0x80000000,
}

/** What the tokenizer that goes cell by cell has to do. */
export enum SyntaxBits {
  TrimsStart = 1,
  TrimsEnd = 2,
  /** Any run of spaces and tabs separates cells. */
  SplitsAtSpaces = 4,
  /** A cell with text after its closing quote is read as unquoted, and is not left for csv-parse. */
  KeepsIrregularQuotes = 8,
  /** Backslash escapes are decoded, and `\N` is null. */
  IsDump = 16,
  IsGrid = 32,
  /** Each row starts and ends with a bar. */
  HasBorder = 64,
  /** A bar separates cells only if it has a space on each side. */
  HasPaddedBars = 128,
  /** `NULL` is null. */
  HasNullKeyword = 256,
  IsMarkdown = 512,
}

/** What a cell looks like. A set of classes is a mask with the bits at these positions. */
export enum CellClass {
  Empty = 0,
  QuotedEmpty = 1,
  Whole = 2,
  /** Too long for 64 bits. */
  LongWhole = 3,
  /** `1.5`, `1.5e5` */
  Fraction = 4,
  /** `.5`, `5.` */
  BarePoint = 5,
  /** `1.234`: a fraction, or a thousand. */
  PointTriple = 6,
  /** `1,234`: a thousand, or a fraction. */
  CommaTriple = 7,
  /** `1,234,567` */
  CommaGroupedWhole = 8,
  /** `1,234.5` */
  CommaGroupedFraction = 9,
  /** `12,5`, `1.234,5`, `1 234,5` */
  CommaFraction = 10,
  /** `1.234.567`, `1 234` */
  OtherGroupedWhole = 11,
  Boolean = 12,
  /** `007`, `+4455501`, `12e45678` */
  Code = 13,
  /** A number with blanks around it. */
  Padded = 14,
  Word = 15,
  /** `6e-6`, which suits either decimal mark. */
  Exponent = 16,
  /** `+5` */
  PlusWhole = 17,
  /** `+3.3E-02` */
  PlusFraction = 18,
  /** `+2,5` */
  PlusCommaFraction = 19,
  /** One class for each of `NA`, `N/A`, `#N/A`, `NaN`, `null`, `None` and `\N`, from here on. */
  NullWord = 20,
  Count = 27,
}

/** A column's profile is these integers, then the first row of each class seen. */
export enum ProfileField {
  Classes = 0,
  Words = 1,
  Blanks = 2,
  LongestWhole = 3,
  FirstRows = 4,
}

/** How a column's cells are taken. The last two are bits that can be added to `Number`. */
export enum ParseMode {
  Text = 0,
  /** Numbers already in JSON's spelling. */
  Verbatim = 1,
  Boolean = 2,
  Number = 4,
  Fractional = 8,
  DecimalComma = 16,
}
