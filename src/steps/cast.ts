import { NeedsLookahead } from '../cast/column-format.js';
import type { DateOrder } from '../cast/date-text.js';
import type { DecimalMark } from '../cast/number-text.js';
import type { Warn } from '../errors/warnings.js';
import { nullColumn } from '../frame/build.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, prescan } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';
import { type Field, NULL } from '../frame/types.js';
import { DeclaredColumn } from './declared-column.js';

/** One column of the result. */
export interface Casting {
  /** The input's column, if it has one for this. */
  readonly source: string | undefined;
  /** Without this, the column is passed on as it is. */
  readonly declared?: Field;
}

interface Output {
  readonly source: Field;
  readonly read: (batch: Batch) => Column;
  readonly declared?: DeclaredColumn;
}

/** The frame with just these columns, each cast to its declared type. `decimal` is the flag of that name. */
export async function cast(
  given: Frame,
  castings: readonly Casting[],
  dateOrder: DateOrder | undefined,
  warn: Warn,
  decimal?: DecimalMark,
): Promise<Frame> {
  const positions = new Map(given.fields.map(({ name }, position) => [name, position]));
  const outputs = castings.flatMap(({ source: name, declared }): Output[] => {
    const position = name === undefined ? undefined : positions.get(name);
    const source =
      position === undefined ? declared && { name: declared.name, type: NULL } : given.fields[position];
    if (!source) return [];
    const read = (batch: Batch): Column =>
      position === undefined ? nullColumn(NULL, batch.length) : batch.columns[position];
    return [
      {
        source,
        read,
        declared: declared && new DeclaredColumn(given, source, declared, { dateOrder, decimal }, warn),
      },
    ];
  });

  const untyped = outputs.filter(({ declared }) => declared?.needsPrescan);
  const frame =
    untyped.length === 0
      ? given
      : await prescan(given, (batch, firstRow) => {
          lookAt(untyped, batch, firstRow);
          return true;
        });
  if (frame.repeatable) for (const { declared } of untyped) declared?.endLookahead();
  return {
    ...frame,
    fields: outputs.map(({ source, declared }) => declared?.resolveField() ?? source),
    batches: () => castBatches(frame, outputs),
  };
}

function lookAt(outputs: readonly Output[], batch: Batch, firstRow: number): void {
  for (const { read, declared } of outputs) declared?.lookAt(read(batch), firstRow);
}

/**
 * Most columns never hold an ambiguous value such as `03/04/2031`, so nothing is read in advance for them. When one
 * does, the input is searched for a value that settles it, and casting resumes at the row where it stopped.
 */
async function* castBatches(frame: Frame, outputs: readonly Output[]): AsyncGenerator<Batch> {
  let done = 0;
  while (true) {
    let ambiguous: Output[] = [];
    let rowsRead = 0;
    for await (const whole of frame.batches()) {
      rowsRead += whole.length;
      if (rowsRead <= done) continue;
      const batch = sliceBatch(whole, whole.length - (rowsRead - done), whole.length);
      const columns = outputs.map((output) => attempt(output, batch, done, frame.repeatable));
      ambiguous = outputs.filter((_, at) => columns[at] === undefined);
      if (ambiguous.length > 0) break;
      yield { length: batch.length, columns: columns as Column[] };
      done = rowsRead;
    }
    if (ambiguous.length === 0) return;
    await prescan(frame, (batch, firstRow) => {
      lookAt(ambiguous, batch, firstRow);
      return !ambiguous.every(({ declared }) => declared?.isSettled);
    });
    for (const { declared } of ambiguous) declared?.endLookahead();
  }
}

/** The output's column, or undefined if the whole input has to be looked at first. */
function attempt(
  { read, declared }: Output,
  batch: Batch,
  firstRow: number,
  isRepeatable: boolean,
): Column | undefined {
  const column = read(batch);
  if (!declared) return column;
  try {
    return declared.cast(column, firstRow);
  } catch (error) {
    if (!(error instanceof NeedsLookahead)) throw error;
  }
  if (isRepeatable) return undefined;
  // The input is read only once, so the rest of this batch is all that can be seen in advance.
  declared.lookAt(column, firstRow);
  declared.endLookahead();
  return declared.cast(column, firstRow);
}
