/** Something about the input or the output: bad data, an unknown column, a full disk. */
export class DataError extends Error {
  override readonly name: string = 'DataError';
}

/** The request is wrong, whatever the input. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError';
}
