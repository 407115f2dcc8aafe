// Frames of CSV that have the types of all their rows.
import type { Batch, Frame } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';
import { CellClass, ParseMode } from '../../wasm/csv-codes.js';
import type { ReadContext } from '../context.js';
import type { Speculation } from '../speculation.js';
import type { ScanRequest } from '../table.js';
import type { ColumnPlan, Grid } from './grid.js';
import type { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { type CsvFile, SchemaInference, wantedColumns } from './schema-inference.js';
import { AS_TEXT, nullWordsIn } from './typing.js';

const ALL_ROWS = Number.POSITIVE_INFINITY;
/** The first block is a short one. */
const BLOCKS_TO_GUESS_FROM = 2;

/** All that a survey decides about a file's frame. */
interface Typed {
  readonly fields: Field[];
  readonly plans: ColumnPlan[];
}

function typedBy(
  inference: SchemaInference,
  { dialect }: CsvFile,
  options: ReadContext,
  request: ScanRequest,
): Typed {
  const { profiles } = inference;
  const typings = inference.typings();
  const holdsValues = (name: string): boolean | undefined => profiles.get(name)?.has(~(1 << CellClass.Empty));
  const named = dialect.names.length - dialect.unnamedTail;
  const columns = wantedColumns(dialect, request).filter(
    ({ name, column }) => column < named || holdsValues(name),
  );
  const plans = columns.map(({ name, column }): ColumnPlan => {
    const { type, reading, decimalMark } = typings.get(name) ?? AS_TEXT;
    return { column, type, reading, decimalMark };
  });
  const fields = columns.map(({ name }, at): Field => {
    const words = plans[at].reading === ParseMode.Text ? [] : nullWordsIn(profiles.get(name) as Profile);
    return {
      name,
      type: plans[at].type,
      isEmpty: holdsValues(name) === false,
      metadata: { nullWords: [...words, ...(options.null ?? []).map((word) => word.toLowerCase())] },
    };
  });
  return { fields, plans };
}

export function inferredFrame(
  file: CsvFile,
  grid: Grid,
  options: ReadContext,
  request: ScanRequest,
  inference: SchemaInference,
): Frame {
  const { fields, plans } = typedBy(inference, file, options, request);
  // The survey has told of everything odd in these rows.
  const pass = { access: 'forward', maxRows: inference.rowCounts.get(file) ?? 0, warn: () => {} } as const;
  return {
    fields,
    index: [],
    repeatable: true,
    async *batches(): AsyncIterable<Batch> {
      for await (const rows of dataRows(file.dialect, grid, options, pass)) {
        yield { length: rows.rowCount, columns: rows.columns(plans) };
      }
    },
  };
}

/** Typed from the first rows. The survey of all of them runs along with the batches, a step ahead of each. */
export async function speculativeFrame(
  file: CsvFile,
  grid: Grid,
  options: ReadContext,
  request: ScanRequest,
  speculation: Speculation,
): Promise<Frame> {
  const first = new SchemaInference([file], grid, options, request);
  await first.addFile(file, ALL_ROWS, BLOCKS_TO_GUESS_FROM);
  const guessed = typedBy(first, file, options, request);
  const rowsIn = (inference: SchemaInference): number => inference.rowCounts.get(file) ?? 0;
  const agrees = (inference: SchemaInference): boolean =>
    JSON.stringify(typedBy(inference, file, options, request)) === JSON.stringify(guessed);
  return {
    fields: guessed.fields,
    index: [],
    repeatable: true,
    async *batches(): AsyncIterable<Batch> {
      const inference = new SchemaInference([file], grid, options, request);
      for await (const hasNews of inference.blocks(file, ALL_ROWS)) {
        if (hasNews && rowsIn(inference) > rowsIn(first)) speculation.require(agrees(inference));
        yield { length: grid.rowCount, columns: grid.columns(guessed.plans) };
      }
      speculation.require(agrees(inference));
      speculation.prove();
      inference.tellOfRows();
      inference.typings(options.warn);
    },
  };
}
