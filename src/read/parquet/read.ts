import type { Batch } from '../../frame/frame.js';
import { sliceBatch } from '../../frame/take.js';
import { columnarTable, damaged, type PlacedBatch } from '../columnar/table.js';
import type { ReadContext } from '../context.js';
import { type InputFile, type Source, withSource } from '../source/source.js';
import type { ScanRequest, Table } from '../table.js';
import { boundsIn } from './bounds.js';
import { PageMemories } from './buffer-pool.js';
import { decodesDirectly, directBatches } from './direct.js';
import { type Element, Physical, type RowGroup, readFooter } from './footer.js';
import { logicalTypeOf } from './groups.js';
import { leafHints } from './hints.js';
import type { LogicalType } from './leaves.js';
import { rebaseModeOf } from './spark-time.js';

const WRONG_ROW_COUNT = 'a row group does not have the rows that the footer says';

interface FileColumn {
  readonly element: Element;
  readonly logicalType: LogicalType;
}

export async function openParquet(parts: readonly InputFile[], options: ReadContext): Promise<Table[]> {
  const memories = new PageMemories();
  const tables: Table[] = [];
  for (const part of parts) {
    try {
      tables.push(await openFile(part, memories, options));
    } catch (error) {
      throw damaged(part.name, 'Parquet', error);
    }
  }
  return tables;
}

async function openFile(
  part: InputFile,
  memories: PageMemories,
  { warn, rowLimit }: ReadContext,
): Promise<Table> {
  const footer = await withSource(part, (source) => readFooter(source, part));
  const context = { hints: leafHints(footer), rebaseMode: rebaseModeOf(footer), warn };
  const columns = footer.columns.map((element) => ({
    element,
    logicalType: logicalTypeOf(element, context),
  }));
  let rowCount = 0;
  const groups = footer.rowGroups.map((group) => {
    rowCount += group.rowCount;
    return { ...group, firstRow: rowCount - group.rowCount };
  });

  async function* batches(positions: readonly number[], request: ScanRequest): AsyncGenerator<PlacedBatch> {
    const source = part.open('random');
    try {
      const boundsOf = (group: RowGroup, name: string): ReturnType<typeof boundsIn> => {
        const column = columns.find(({ element }) => element.name === name);
        return column && boundsIn(group, column.element, column.logicalType);
      };
      const needed = groups.filter(
        (group) => group.firstRow < rowLimit && request.mayMatch((name) => boundsOf(group, name)),
      );
      let [at, row] = [0, 0];
      for await (const batch of decode(
        source,
        memories,
        positions.map((position) => columns[position]),
        needed,
      )) {
        yield { ...batch, firstRow: needed[at].firstRow + row };
        row += batch.length;
        if (row === needed[at].rowCount) [at, row] = [at + 1, 0];
      }
      if (at < needed.length) throw new Error(WRONG_ROW_COUNT);
    } catch (error) {
      throw damaged(part.name, 'Parquet', error);
    } finally {
      source.close();
    }
  }
  const fields = columns.map(({ element, logicalType }) => ({
    name: element.name,
    type: logicalType.type,
    metadata: { isInt96: element.physical === Physical.Int96 },
  }));
  return columnarTable(
    { name: part.name, fields, pandas: footer.metadata.get('pandas'), rowCount, repeatable: true, batches },
    warn,
  );
}

async function* decode(
  source: Source,
  memories: PageMemories,
  columns: readonly FileColumn[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  if (groups.length === 0) return;
  const direct = columns.filter(({ element }) => decodesDirectly(element, groups));
  const isDirect = new Set(direct);
  const others = columns.filter((column) => !isDirect.has(column));
  const elementsOf = (some: readonly FileColumn[]): Element[] => some.map(({ element }) => element);
  let batches = directBatches(source, memories, elementsOf(direct), groups);
  if (others.length > 0) {
    const { parquetWasmBatches } = await import('./library.js');
    batches = sideBySide(batches, parquetWasmBatches(source, elementsOf(others), groups));
  }
  const positions = new Map([...direct, ...others].map((column, at) => [column, at]));
  for await (const raw of batches) {
    yield {
      length: raw.length,
      columns: columns.map((column) => column.logicalType.read(raw.columns[positions.get(column) as number])),
    };
  }
}

/** The columns of both, which have the same rows in batches of different lengths. */
async function* sideBySide(left: AsyncGenerator<Batch>, right: AsyncGenerator<Batch>): AsyncGenerator<Batch> {
  let held: Batch = { length: 0, columns: [] };
  let used = 0;
  try {
    for await (const batch of right) {
      for (let done = 0; done < batch.length; ) {
        if (used === held.length) {
          const next = await left.next();
          if (next.done) throw new Error(WRONG_ROW_COUNT);
          [held, used] = [next.value, 0];
        }
        const length = Math.min(batch.length - done, held.length - used);
        const halves = [sliceBatch(held, used, used + length), sliceBatch(batch, done, done + length)];
        yield { length, columns: halves.flatMap(({ columns }) => columns) };
        used += length;
        done += length;
      }
    }
  } finally {
    await left.return(undefined);
  }
}
