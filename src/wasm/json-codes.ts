// What the JSON kernel and its callers agree on. Both compilers read this file.

/** What holds the rows. */
export enum Container {
  /** Values one after another, as in JSON Lines. */
  Lines = 0,
  Array = 1,
  /** Each key labels a row. */
  Object = 2,
}

/** How a row's value is split into columns. */
export enum RowShape {
  /** The first value that is not null decides. */
  Unknown = 0,
  Record = 1,
  Tuple = 2,
  Whole = 3,
}

/** Why a scan stopped. */
export enum Stop {
  /** The batch is full. */
  Full = 0,
  NeedsText = 1,
  Closed = 2,
  ExpectedValue = 3,
  ExpectedKey = 4,
  ExpectedColon = 5,
  ExpectedCommaOrBracket = 6,
  ExpectedCommaOrBrace = 7,
  ExpectedQuote = 8,
  ExpectedEscape = 9,
  ExpectedDigit = 10,
  ExpectedRecord = 11,
  ExpectedTuple = 12,
  TooDeep = 13,
  TooManyColumns = 14,
  KeysTooLong = 15,
  ExpectedEnd = 16,
}

/** A value's kind, and what else was noticed in it, as bits. */
export enum Kind {
  Null = 0,
  Boolean = 1,
  Whole = 2,
  LongWhole = 4,
  Fraction = 8,
  String = 16,
  Array = 32,
  Object = 64,
  Any = 127,
  /** It has blanks, needless escapes or NaN in it. */
  Untidy = 128,
  Infinite = 256,
  /** An object inside it may have a key twice. */
  Suspect = 512,
  /** The row gave this column a value before. */
  Repeated = 1024,
}

/** A cell found by a scan is these integers. */
export enum CellField {
  Column = 0,
  /** The row in the upper 16 bits, its `Kind` in the lower. */
  RowAndKind = 1,
  Start = 2,
  End = 3,
  Count = 4,
}

/** What the kernel keeps for a column. */
export enum ColumnField {
  Key = 0,
  KeyLength = 1,
  /** The column that followed this one last time. */
  Next = 2,
  LastRow = 3,
  /** The kinds in the current batch. */
  Kinds = 4,
  LongestWhole = 5,
  /** Where the current batch's starts, ends and validity are, one after another. */
  Cells = 6,
  /** One more than is used, which makes a column's address a shift of its number. */
  Count = 8,
}

export enum Capacity {
  /** Column 0 holds an object's keys; the data's columns follow. */
  Columns = 100001,
  KeySlots = 262144,
  KeyBytes = 16777216,
  Depth = 256,
  BatchRows = 32768,
  /** Rows times columns, which keeps a batch of sparse records small. */
  BatchCells = 1048576,
}
