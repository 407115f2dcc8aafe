import { DataError } from '../errors/errors.js';
import type { Frame } from '../frame/frame.js';

export interface FlatColumn {
  /** Among the frame's fields. */
  readonly position: number;
  /** Empty for an index level that has no name, as in pandas. */
  readonly header: string;
}

/** The columns of a format that has no index of its own: the index levels that are not in the data too, then the data. */
export function flatColumns({ fields, index }: Frame): FlatColumn[] {
  return fields.flatMap(({ name }, position) =>
    index[position]?.kept ? [] : [{ position, header: index[position]?.name === null ? '' : name }],
  );
}

/** A table without columns is written as nothing at all, which is right only if it has no rows either. */
export async function requireNoRows(frame: Frame, format: string): Promise<void> {
  for await (const { length } of frame.batches()) {
    if (length > 0) throw new DataError(`${format} cannot hold rows that have no columns`);
  }
}
