// Frames of CSV whose columns are typed from all of their rows.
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
/** The first block is short, so a second one is needed for a fair sample. */
const BLOCKS_TO_SPECULATE_FROM = 2;

/** All that inference decides about a file's frame. */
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
  const named = dialect.top.names.length - dialect.top.unnamedTail;
  const columns = wantedColumns(dialect, request).filter(
    ({ name, column }) => column < named || holdsValues(name),
  );
  const plans = columns.map(({ name, column }): ColumnPlan => {
    const { type, mode, decimalMark } = typings.get(name) ?? AS_TEXT;
    return { column, type, mode, decimalMark };
  });
  const fields = columns.map(({ name }, at): Field => {
    const words = plans[at].mode === ParseMode.Text ? [] : nullWordsIn(profiles.get(name) as Profile);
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
  // Inference has already warned of everything unusual in these rows.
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

/** A frame that is typed from its first rows. Each block is checked against those types before it becomes a batch. */
export async function speculativeFrame(
  file: CsvFile,
  grid: Grid,
  options: ReadContext,
  request: ScanRequest,
  speculation: Speculation,
): Promise<Frame> {
  const first = new SchemaInference([file], grid, options, request);
  await first.addFile(file, ALL_ROWS, BLOCKS_TO_SPECULATE_FROM);
  const speculated = typedBy(first, file, options, request);
  const rowsIn = (inference: SchemaInference): number => inference.rowCounts.get(file) ?? 0;
  const agrees = (inference: SchemaInference): boolean =>
    JSON.stringify(typedBy(inference, file, options, request)) === JSON.stringify(speculated);
  return {
    fields: speculated.fields,
    index: [],
    repeatable: true,
    async *batches(): AsyncIterable<Batch> {
      const inference = new SchemaInference([file], grid, options, request);
      // Only a regular file is speculated on, and that can be decoded again in the rare case of another pass.
      for await (const hasNewClass of inference.blocks(file, ALL_ROWS, 'final')) {
        if (hasNewClass && rowsIn(inference) > rowsIn(first)) speculation.require(agrees(inference));
        yield { length: grid.rowCount, columns: grid.columns(speculated.plans) };
      }
      speculation.require(agrees(inference));
      speculation.prove();
      inference.warnOfRows();
      inference.typings(options.warn);
      inference.explain();
    },
  };
}
