import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Field } from '../frame/types.js';

/** The columns between two steps. Names are known before any row is read, and types only later. */
export interface Columns {
  /** The levels of the index come first. */
  readonly names: readonly string[];
  readonly indexLevels: number;
  /** The columns that `--select` saw and left out. Sorting can still use them. */
  readonly unselected?: readonly string[];
  /** The columns in the order that `--select` gave, before `--index` moved any. `--sort 2` counts these. */
  readonly selected?: readonly string[];
  /** The typed fields, which are there for a step that `needsTypes`. */
  readonly fields?: readonly Field[];
}

/**
 * A step as it was asked for, before the input is known. Each optional member permits an optimisation, so the
 * optimiser moves nothing past a step that says nothing.
 */
export interface Step<Resolved extends Operator = Operator> {
  /** Checks the step's names against its input, and makes them exact. */
  resolve(input: Columns, warn: Warn): Resolved;
  /** The names of its result depend on the types of its input. */
  readonly needsTypes?: boolean;
  /** It needs types, and it or a later step may call `input_file_name()`. */
  readonly readsFileName?: boolean;
  /** It gives one row for each row, in order, so a limit after it also limits what must be read. */
  readonly keepsRows?: boolean;
  /** It keeps the rows, and nothing about one depends on another, so a limit may run before it. */
  readonly isRowwise?: boolean;
  /** It reads all of its input before it gives a row. */
  readonly isBlocking?: boolean;
  /** It reads at most this many rows. */
  readonly maxRows?: number;
  /** The same step, for a reader that will take only the first rows of its result. */
  withLimit?(count: number): Step<Resolved>;
  /** The columns that the input is declared to have. */
  readonly declaredNames?: readonly string[];
}

/** A step whose names are exact. */
export interface Operator {
  readonly kind: string;
  readonly output: Columns;
  /** Binds the step to the frame's typed fields, and gives the frame that results. */
  run(frame: Frame, context: RunContext): Frame | Promise<Frame>;
  /** Without this, the step gets every column. */
  readonly lineage?: Lineage;
  /** Whether rows may be skipped before this step because of what this column of its result holds. */
  passesFilter?(name: string): boolean;
}

/** What a step needs from the steps below it. */
export interface Lineage {
  /** The input column that a column of the result is carried over from, if it is. */
  sourceOf(name: string): string | undefined;
  /** The input columns whose values it uses to give these columns. */
  reads(wanted: ReadonlySet<string>): Iterable<string>;
}

export interface RunContext {
  readonly warn: Warn;
  /** The mark that `--decimal` gave the reader, which numbers in text have too. */
  readonly decimal?: '.' | ',';
  /** The columns of the result that later steps or the output use. */
  readonly wanted: ReadonlySet<string>;
  /** The columns that the frame lacks because nothing uses them. Typing them may take a pass. */
  unusedFields(): Promise<readonly Field[]>;
}

/** The lineage of a step that keeps every column, and looks at these. */
export function keepsColumns(reads: readonly string[] = []): Lineage {
  return { sourceOf: (name) => name, reads: () => reads };
}

export function dataNames({ names, indexLevels }: Columns): readonly string[] {
  return names.slice(indexLevels);
}
