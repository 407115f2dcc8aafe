import { INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import { type Batch, type Frame, keepColumns } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import { type ScanRequest, type Table, tableOf } from '../read/table.js';
import type { Columns, RunContext } from '../steps/step.js';
import type { AnyOperator, AnyStep } from '../steps/steps.js';
import { type ColumnNeeds, columnNeeds, scanFilters } from './optimise.js';
import { Pruner } from './pruning.js';
import { scanRequestOf } from './scan-request.js';

const PAUSE_EVERY_MS = 100;

/** A table, and the operators that are to run on it. */
export interface Plan {
  readonly table: Table;
  readonly operators: readonly AnyOperator[];
  /** What is needed of the last operator's result. */
  readonly result: ColumnNeeds;
}

export interface Settings extends Pick<RunContext, 'warn' | 'decimal'> {
  /** The output shows or keeps the types inside lists and structs. */
  readonly needsTypes: boolean;
  /** When this is false, every row and column is read. */
  readonly optimise: boolean;
}

/**
 * Resolves the steps against a table and runs them. A step that needs types to name its result cannot be resolved
 * until those before it are bound, so it starts another plan, whose table is their frame. `rewrite` may hand some of
 * the first plan to the table's source.
 */
export async function execute(
  table: Table,
  steps: readonly AnyStep[],
  settings: Settings,
  rewrite = async (plan: Plan): Promise<Plan> => plan,
  fields?: readonly Field[],
): Promise<Frame> {
  const end = steps.findIndex(({ needsTypes }, at) => needsTypes && (at > 0 || !fields));
  const [own, later] = end < 0 ? [steps, []] : [steps.slice(0, end), steps.slice(end)];

  let columns: Columns = { ...columnsOf(table), fields };
  const operators = own.map((step) => {
    const operator = step.resolve(columns, settings.warn);
    columns = operator.output;
    return operator;
  });
  const wanted = new Set([...columns.names, ...(later[0]?.readsFileName ? [INPUT_FILE_NAME] : [])]);
  const typed = settings.needsTypes || later.length > 0 ? wanted : new Set<string>();
  const frame = await run(await rewrite({ table, operators, result: { wanted, typed } }), settings);
  if (later.length === 0) return frame;

  const visible = new Set(columns.names);
  const laterFields = frame.fields.filter(({ name }) => visible.has(name));
  const laterTable = { ...tableOf(frame), names: laterFields.map(({ name }) => name) };
  return execute(laterTable, later, settings, undefined, laterFields);
}

export function columnsOf({ names, indexNames }: Table): Columns {
  return { names, indexLevels: indexNames.length };
}

async function run(
  { table, operators, result }: Plan,
  { warn, decimal, optimise }: Settings,
): Promise<Frame> {
  const needs = columnNeeds(columnsOf(table), operators, result);
  const everything = new Set([...table.names, ...needs[0].wanted]);
  const filters = optimise ? scanFilters(operators) : [];
  const pruner = new Pruner(filters.flat());
  const request = scanRequestOf(
    operators[0],
    optimise ? needs[0] : { wanted: everything, typed: everything },
    pruner,
  );

  let frame = interruptible(await table.frame(request));
  pruner.useFields(frame.fields);
  const dropped: Field[] = [];
  const unusedFields = async (): Promise<Field[]> => [
    ...dropped,
    ...(await fieldsBeside(needs[0].wanted, table, request)),
  ];
  for (const [at, operator] of operators.entries()) {
    pruner.activate(filters[at] ?? []);
    for (const field of frame.fields) if (!needs[at].wanted.has(field.name)) dropped.push(field);
    const context = { warn, decimal, wanted: needs[at + 1].wanted, unusedFields };
    frame = interruptible(await operator.run(keepColumns(frame, needs[at].wanted), context));
  }
  return keepColumns(frame, result.wanted);
}

/**
 * A job seldom waits for anything, so without these pauses no timer or signal would be handled until the end. Steps
 * need them as well as readers, since an explode or a sort gives many batches without reading any.
 */
function interruptible(frame: Frame): Frame {
  return {
    ...frame,
    async *batches(): AsyncIterable<Batch> {
      let lastPause = Date.now();
      for await (const batch of frame.batches()) {
        yield batch;
        if (Date.now() - lastPause < PAUSE_EVERY_MS) continue;
        await new Promise(setImmediate);
        lastPause = Date.now();
      }
    },
  };
}

/** The fields of the table's other columns. They count as declared, so that the reader gives no warning about them. */
async function fieldsBeside(read: ReadonlySet<string>, table: Table, request: ScanRequest): Promise<Field[]> {
  if (table.names.every((name) => read.has(name))) return [];
  const { fields } = await table.frame({ ...request, columns: new Set(table.names), isDeclared: () => true });
  return fields.filter(({ name }) => !read.has(name)).map(({ name, type }) => ({ name, type }));
}
