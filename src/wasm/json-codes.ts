// The constants that the JSON kernel shares with its callers. Both TypeScript and AssemblyScript compile this file.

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
  /** An object, with a column for each key. */
  Record = 1,
  /** An array, with a column for each position. */
  Tuple = 2,
  /** The whole value is the row's one cell. */
  Single = 3,
}

/** Why a scan stopped. */
export enum Stop {
  /** The batch is full. */
  Full = 0,
  /** The text ends inside a row. */
  NeedsText = 1,
  /** The container has ended. Every later reason is an error. */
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
  /** A whole number beyond 64 bits. */
  LongWhole = 4,
  Fraction = 8,
  String = 16,
  Array = 32,
  Object = 64,
  /** The mask of all the kinds above. */
  Any = 127,
  /** It contains blanks, needless escapes or NaN, so it must be normalized. */
  Unnormalized = 128,
  Infinite = 256,
  /** An object inside it may have a key twice. */
  MayRepeatKey = 512,
  /** The row has already given this column a value. */
  Repeated = 1024,
}

/** The position of the row's number within `CellField.RowAndKind`. */
export const ROW_SHIFT = 16;

/** The 32-bit integers that describe one cell. */
export enum CellField {
  Column = 0,
  /** The row in the upper 16 bits, its `Kind` in the lower. */
  RowAndKind = 1,
  Start = 2,
  End = 3,
  Count = 4,
}

/** The 32-bit integers that describe one column. */
export enum ColumnField {
  Key = 0,
  KeyLength = 1,
  /** The column whose key came after this one's in the latest record. */
  Next = 2,
  LastRow = 3,
  /** The kinds in the current batch. */
  Kinds = 4,
  LongestWhole = 5,
  /** The address of the column's starts in the current batch. Its ends and its validity follow them. */
  Cells = 6,
  /** One more than is needed, because a power of two makes a column's address cheaper to compute. */
  Count = 8,
}

export enum Capacity {
  /** Column 0 holds an object's keys; the data's columns follow. */
  Columns = 100001,
  KeySlots = 262144,
  KeyBytes = 16777216,
  Depth = 256,
  BatchRows = 32768,
  /** The limit on rows times columns, which keeps a batch of sparse records small. */
  BatchCells = 1048576,
}
