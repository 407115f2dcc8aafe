import type { Column } from './column.js';
import type { Field } from './types.js';

/**
 * Some rows, with a column for each field. A batch borrows its reader's memory until the next one is asked for,
 * so whatever keeps rows holds an `Owned<Batch>`. Nothing writes to a batch that it was given.
 */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

export interface IndexLevel {
  /** Without a name the level's field is called `__index_level_N__`, as in pandas' files. */
  readonly name: string | null;
  /** It came with the input, and was not asked for with `--index`. */
  readonly stored: boolean;
  /** `--select` names it too, so the user expects to see it. */
  readonly selected?: boolean;
  /** It is also in the data under its name, so the level's own field is called `__index_level_N__`. */
  readonly kept?: boolean;
}

export interface Frame {
  /** The index levels first, then the data. Names are unique. */
  readonly fields: readonly Field[];
  /** Empty when rows are numbered as they are written. */
  readonly index: readonly IndexLevel[];
  /** Whether `batches` may be called again. */
  readonly repeatable: boolean;
  batches(): AsyncIterable<Batch>;
  /** Where a row of the current batch came from, for messages. Rows count from 0 at the frame's first. */
  origin?(row: number): string;
}

export function unnamedLevel(level: number): string {
  return `__index_level_${level}__`;
}

/** The level of a stored index whose field has this name. */
export function storedLevel(fieldName: string): IndexLevel {
  return { name: /^__index_level_\d+__$/.test(fieldName) ? null : fieldName, stored: true };
}

export function rowPlace(frame: Frame, row: number): string {
  return frame.origin?.(row) ?? `row ${row + 1}`;
}

export function fieldNames(frame: Frame): string[] {
  return frame.fields.map((field) => field.name);
}

export function dataFields(frame: Frame): readonly Field[] {
  return frame.fields.slice(frame.index.length);
}

/** A frame whose batches are those of `frame`, each changed. `firstRow` counts the rows before the batch. */
export function mapBatches(
  frame: Frame,
  shape: Partial<Pick<Frame, 'fields' | 'index' | 'origin'>>,
  change: (batch: Batch, firstRow: number) => Batch,
): Frame {
  return {
    ...frame,
    ...shape,
    async *batches(): AsyncIterable<Batch> {
      let firstRow = 0;
      for await (const batch of frame.batches()) {
        const changed = change(batch, firstRow);
        firstRow += batch.length;
        if (changed.length > 0) yield changed;
      }
    },
  };
}

/** The frame with just its index and the wanted columns, which keep their order. */
export function keepColumns(frame: Frame, wanted: ReadonlySet<string>): Frame {
  const { fields, index } = frame;
  return columnsAt(
    frame,
    [...fields.keys()].filter((at) => at < index.length || wanted.has(fields[at].name)),
  );
}

export function firstColumns(frame: Frame, count: number): Frame {
  return columnsAt(frame, [...frame.fields.keys()].slice(0, count));
}

function columnsAt(frame: Frame, positions: readonly number[]): Frame {
  if (positions.length === frame.fields.length) return frame;
  return mapBatches(frame, { fields: positions.map((at) => frame.fields[at]) }, (batch) => ({
    length: batch.length,
    columns: positions.map((at) => batch.columns[at]),
  }));
}

/**
 * Shows `look` the batches ahead of time, until it returns false. A frame that cannot be repeated shows only its
 * first. Returns the frame to go on with.
 */
export async function prescan(
  frame: Frame,
  look: (batch: Batch, firstRow: number) => boolean,
): Promise<Frame> {
  if (frame.repeatable) {
    let firstRow = 0;
    for await (const batch of frame.batches()) {
      if (!look(batch, firstRow)) break;
      firstRow += batch.length;
    }
    return frame;
  }
  const rest = frame.batches()[Symbol.asyncIterator]();
  const first = await rest.next();
  try {
    if (!first.done) look(first.value, 0);
  } catch (error) {
    await rest.return?.();
    throw error;
  }
  return {
    ...frame,
    async *batches(): AsyncIterable<Batch> {
      try {
        for (let next = first; !next.done; next = await rest.next()) yield next.value;
      } finally {
        await rest.return?.();
      }
    },
  };
}
