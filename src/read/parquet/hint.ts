import type { TimeUnit } from '../../frame/types.js';

/** What a writer's own schema says of a column beyond its Parquet type. */
export interface Hint {
  readonly name?: string;
  readonly type?: 'months' | 'uuid' | 'bool8' | 'int128' | 'uint128' | 'variant' | 'timedelta';
  /** The unit of a duration that is stored as a plain integer. */
  readonly duration?: TimeUnit;
  readonly zone?: string;
  /** The least 64-bit integer, which is NumPy's NaT, stands for null. */
  readonly hasNaT?: boolean;
  /** For a struct's fields, a list's item, or a map's key and value. */
  readonly children?: readonly Hint[];
}

/** The hint for a struct's field. Names can repeat, so it is found by its position. */
export function fieldHint({ children }: Hint, position: number, name: string): Hint {
  return children?.[position]?.name === name ? children[position] : {};
}
