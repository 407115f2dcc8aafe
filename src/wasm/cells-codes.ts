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
  /** Copied. */
  Json = 0,
  /** Quoted and escaped. */
  Text = 1,
  /** Added to either: whatever is not a string already, null included, is quoted. */
  Key = 2,
  /** Added to any: a null cell is left out, with its prefix. */
  Optional = 4,
}

/** A slot of a row's template is these integers: some fixed text, then one column's cell. */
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

/** How a value stands to a constant, as bits. */
export enum Order {
  Less = 1,
  Equal = 2,
  Greater = 4,
}

/** The powers of ten that float formatting needs. */
export enum Power {
  Least = -293,
  Most = 324,
}
