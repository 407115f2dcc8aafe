// The memory layouts that the compute kernel shares with its callers. Both compilers read this file.

/**
 * A row that is being sorted starts with its size and two more 32-bit integers, at these byte offsets. Its key and its
 * cells follow. The items of a list start with only their size.
 */
export enum RowHeader {
  /** Identifies the column layouts of the batch that the row came from. */
  Layout = 4,
  KeyLength = 8,
  Key = 12,
}

/** An entry of the sort's array: some bytes of a row's key, then the row's address. */
export enum SortEntry {
  PrefixBytes = 12,
  Bytes = 16,
}

/** An entry of the merge's heap is these 32-bit integers, given as indices. */
export enum HeapField {
  /** The address of the run's next row. */
  Row = 0,
  BlockEnd = 1,
  Run = 2,
  Count = 4,
}

/** The key of a null, which is a single byte. */
export enum NullKey {
  Lowest = 0x00,
  /** Inside an array or a struct, a null is below every value but above the byte that ends the array. */
  Nested = 0x02,
  Highest = 0xff,
}
