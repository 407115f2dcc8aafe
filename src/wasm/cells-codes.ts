// What the cells kernel and its callers agree on. Both compilers read this file.

/** The typed array that holds a column's values. */
export enum Storage {
  Int8 = 0,
  Uint8 = 1,
  Int16 = 2,
  Uint16 = 3,
  Int32 = 4,
  Uint32 = 5,
  Int64 = 6,
  Uint64 = 7,
  Float32 = 8,
  Float64 = 9,
}

/** How a cell's bytes become output. */
export enum Form {
  /** The bytes are copied as they are. */
  Json = 0,
  /** The bytes are quoted and escaped as a JSON string. */
  Text = 1,
  /** A flag: anything that is not a string already, null included, is quoted. */
  Key = 2,
  /** A flag: a null cell is left out, together with its prefix. */
  Optional = 4,
}

/** How NaN and infinity are written. */
export enum NonFinite {
  /** Both are null, as JSON requires. */
  Null = 0,
  /** `NaN` and `Infinity`. */
  Words = 1,
  /** NaN is null, and infinity is `1e999`, a literal that overflows to it. */
  Overflow = 2,
}

/** The integers that describe one slot of a row's template. A slot is some fixed text, followed by one column's cell. */
export enum SlotField {
  Prefix = 0,
  PrefixLength = 1,
  Form = 2,
  Bytes = 3,
  Starts = 4,
  Ends = 5,
  /** 0 when no row is null. */
  Valid = 6,
  Count = 7,
}

/** The results of comparing a value with a constant, as bits that can be combined. */
export enum Order {
  Less = 1,
  Equal = 2,
  Greater = 4,
}

/** The powers of ten that float formatting needs. */
export enum Power {
  Min = -293,
  Max = 324,
}
