import { unitedFields } from '../cast/widen.js';
import { DataError } from '../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../errors/limits.js';
import type { Warn } from '../errors/warnings.js';
import { INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import { columnOf } from '../frame/build.js';
import { type Frame, storedLevel } from '../frame/frame.js';
import { STRING } from '../frame/types.js';
import type { ReadContext } from './context.js';
import { type Input, listFiles, type PartitionedFile } from './inputs.js';
import { excludedFiles, partitionKeys, typedPartitions, withConstants } from './partitions.js';
import { openFiles } from './readers.js';
import type { ScanRequest, Table } from './table.js';
import { unionByName } from './union-by-name.js';

type Tables = ReadonlyMap<PartitionedFile, Table>;
type Failures = ReadonlyMap<PartitionedFile, DataError>;

/**
 * The inputs as one table. Every file has a say in the columns and their types, even one whose rows a filter rules
 * out, so that skipping it does not show. But such a file cannot make the run fail or warn.
 */
export async function openInputs(inputs: readonly Input[], given: ReadContext): Promise<Table> {
  const files = listFiles(inputs, given);
  const mayExclude = given.mayPrune === true && files.some(({ partition }) => partition.size > 0);
  const warnings = new HeldWarnings(given.warn);
  const context = mayExclude ? { ...given, warn: warnings.warn } : given;

  let failures: Failures = new Map();
  const tables = await openFiles(files, context).catch(async (error) => {
    if (!mayExclude || !(error instanceof DataError)) throw error;
    failures = await failuresAmong(files, context);
    if (failures.size === 0 || failures.size === files.length) throw error;
    return openFiles(
      files.filter((file) => !failures.has(file)),
      context,
    );
  });
  if (tables.size === 0)
    throw new DataError(`${files.length === 1 ? files[0].part.name : 'every input'} is empty`);

  const known = [
    ...new Set([...files.filter((file) => tables.has(file) || file.partition.size > 0), ...tables.keys()]),
  ];
  const { names, indexNames, storedNames } = unitedNames([...tables.values()], partitionKeys(known));
  return {
    names,
    indexNames,
    async frame(request: ScanRequest): Promise<Frame> {
      const partitions = await typedPartitions(known, context, request.asText);
      const excluded = excludedFiles(partitions, storedNames, request.partitionFilter);
      for (const [file, error] of failures) if (!excluded.has(file)) throw error;

      const frames = await framesOf(tables, request).catch(async (error) => {
        const others = [...tables.keys()].filter((file) => !excluded.has(file));
        if (!(error instanceof DataError) || others.length === 0 || others.length === tables.size)
          throw error;
        return framesOf(await openFiles(others, context), request);
      });
      warnings.release([...excluded].map(({ part }) => part.name));

      const parts = Array.from(frames, ([file, frame]) => {
        const fields = [...partitions.fields, { name: INPUT_FILE_NAME, type: STRING }];
        const values = [...(partitions.rows.get(file)?.columns ?? []), columnOf(STRING, [file.path])];
        const part = withConstants(frame, fields, values, request.columns);
        return excluded.has(file) ? skippedOnceFiltered(part, request) : part;
      });
      if (parts.length === 1) return parts[0];
      const allNames = [...new Set([...names, INPUT_FILE_NAME])];
      const remaining = [...frames].flatMap(([file, frame]) => (excluded.has(file) ? [] : [frame]));
      return unionByName(parts, allNames, indexNames, context.warn, mixtureTest(remaining, request));
    },
  };
}

function unitedNames(
  tables: readonly Table[],
  keys: readonly string[],
): Pick<Table, 'names' | 'indexNames'> & { storedNames: ReadonlySet<string> } {
  const [{ indexNames }] = tables;
  const sharesIndex = tables.every((table) => table.indexNames.join('\0') === indexNames.join('\0'));
  // Labels with no name, such as the row numbers of pandas' chunks, mean nothing unless every file has them.
  const isColumn = (name: string, table: Table): boolean =>
    sharesIndex || storedLevel(name).name !== null || !table.indexNames.includes(name);
  const storedNames = new Set(tables.flatMap((table) => table.names.filter((name) => isColumn(name, table))));
  const names = [...new Set([...storedNames, ...keys])];
  if (names.length > MAX_COLUMNS + (sharesIndex ? indexNames.length : 0))
    throw tooManyColumns('the inputs together');
  return { names, indexNames: sharesIndex ? indexNames : [], storedNames };
}

/**
 * A column's mixed types do not show if it is declared. Where only a file that is ruled out differs, they show only
 * to an expression or a typed output.
 */
function mixtureTest(remaining: readonly Frame[], request: ScanRequest): (name: string) => boolean {
  const fields = unitedFields(remaining.map((frame) => frame.fields));
  const mixed = new Set(fields.filter(({ type }) => type.kind === 'mixed').map(({ name }) => name));
  return (name) => !request.isDeclared(name) && (mixed.has(name) || request.typedInside(name));
}

async function framesOf(tables: Tables, request: ScanRequest): Promise<Map<PartitionedFile, Frame>> {
  const frames = new Map<PartitionedFile, Frame>();
  for (const [file, table] of tables) frames.set(file, await table.frame(request));
  return frames;
}

/** Finds the files that cannot be opened by halving the list, since opening each alone would take a kernel each. */
async function failuresAmong(files: readonly PartitionedFile[], context: ReadContext): Promise<Failures> {
  try {
    await openFiles(files, { ...context, warn: () => {}, explain: undefined });
    return new Map();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    if (files.length === 1) return new Map([[files[0], error]]);
    const middle = Math.floor(files.length / 2);
    const first = await failuresAmong(files.slice(0, middle), context);
    return new Map([...first, ...(await failuresAmong(files.slice(middle), context))]);
  }
}

function skippedOnceFiltered(frame: Frame, { partitionFilter }: ScanRequest): Frame {
  return {
    ...frame,
    async *batches() {
      if (!partitionFilter?.isActive) yield* frame.batches();
    },
  };
}

/** Holds warnings until it is known which files are ruled out. */
class HeldWarnings {
  private held: [cause: string, message: string][] | undefined = [];
  private excludedNames: readonly string[] = [];

  constructor(private readonly report: Warn) {}

  readonly warn: Warn = (cause, message) => {
    if (this.held) this.held.push([cause, message]);
    // A warning about one file starts with its name.
    else if (!this.excludedNames.some((name) => message.startsWith(name))) this.report(cause, message);
  };

  release(excludedNames: readonly string[]): void {
    const held = this.held ?? [];
    this.held = undefined;
    this.excludedNames = excludedNames;
    for (const warning of held) this.warn(...warning);
  }
}
