/** One value cannot be converted or computed. Whoever knows its row and column turns this into an error. */
export class CastError extends Error {
  /** Its position in the batch, once known. */
  row = 0;
}

/** Fills an array, noting in any CastError the row that caused it. */
export function eachRow<Item>(length: number, compute: (row: number) => Item): Item[] {
  const items = new Array<Item>(length);
  let row = 0;
  try {
    for (; row < length; row++) items[row] = compute(row);
  } catch (error) {
    if (error instanceof CastError) error.row = row;
    throw error;
  }
  return items;
}
