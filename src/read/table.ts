import type { Warn } from '../errors/warnings.js';
import { type Batch, type Frame, fieldNames } from '../frame/frame.js';
import type { DataType, Field } from '../frame/types.js';
import type { Value } from '../frame/values.js';

/** The least and greatest values that are not null in some rows of a column. */
export interface Bounds {
  readonly type: DataType;
  readonly min: Value;
  readonly max: Value;
}

/** What the steps will need, so that a reader can leave the rest undone. */
export interface ScanRequest {
  /** The frame has these columns, if the table does, and the stored index. */
  readonly columns: ReadonlySet<string>;
  /** Whether the column is given a type by `--schema` or `--types`. Its batches may then differ in type. */
  isDeclared(name: string): boolean;
  /** Whether the column's text is wanted as it stands. */
  asText(name: string): boolean;
  /** Whether the types inside the column's lists and objects matter. JSON takes another pass to learn them. */
  typedInside(name: string): boolean;
  /** False if no row within these bounds passes the filter. */
  mayMatch(boundsOf: (name: string) => Bounds | undefined): boolean;
  readonly partitionFilter?: PartitionFilter;
}

export interface PartitionFilter {
  /** False if no row of a file whose folders give these values, in a batch of one row, passes the filter. */
  mayMatchPartition(fields: readonly Field[], values: Batch): boolean;
  /** Until this is true, the files that are ruled out must still be read. */
  readonly isActive: boolean;
}

/** All that can be known of whatever columns are asked for. */
export const EVERYTHING: Omit<ScanRequest, 'columns'> = {
  isDeclared: () => false,
  asText: () => false,
  typedInside: () => true,
  mayMatch: () => true,
};

/** What every reader is told when it opens a table. */
export interface ScanContext {
  readonly warn: Warn;
  /** No row past this many will be asked for. */
  readonly rowLimit: number;
  /** The frame will be read just once, and rows should leave as they arrive. */
  readonly singlePass: boolean;
}

/** An input whose column names are known, and whose rows are not yet decoded. */
export interface Table {
  /** Those of the stored index come first. */
  readonly names: readonly string[];
  readonly indexNames: readonly string[];
  frame(request: ScanRequest): Promise<Frame>;
}

export function tableOf(frame: Frame): Table {
  const names = fieldNames(frame);
  return { names, indexNames: names.slice(0, frame.index.length), frame: async () => frame };
}
