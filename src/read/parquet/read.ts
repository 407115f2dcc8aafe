import type { Batch } from '../../frame/frame.js';
import { columnarTable, damaged, type PlacedBatch } from '../columnar/table.js';
import type { ReadOptions } from '../options.js';
import { type Part, type Source, withSource } from '../source/source.js';
import type { Demand, Table } from '../table.js';
import { boundsIn } from './bounds.js';
import { decodesDirectly, directDecoder } from './direct.js';
import { type Element, type RowGroup, readFooter } from './footer.js';
import { meaningOf } from './groups.js';
import { leafHints } from './hints.js';
import type { Meaning } from './leaves.js';
import { type PageKernel, pageKernel } from './pages.js';
import { habitsOf } from './spark-time.js';

/** Fewer values are done before a second thread would pay for its start; more in a row group would not fit its buffer. */
const WORTHWHILE_VALUES = 4_000_000;
const MOST_VALUES_IN_SLICE = 1_400_000;

interface FileColumn {
  readonly element: Element;
  readonly meaning: Meaning;
}

export async function openParquet(parts: readonly Part[], options: ReadOptions): Promise<Table[]> {
  const kernel = pageKernel();
  const tables: Table[] = [];
  for (const part of parts) {
    try {
      tables.push(await openPart(part, kernel, options));
    } catch (error) {
      throw damaged(part.name, 'Parquet', error);
    }
  }
  return tables;
}

async function openPart(
  part: Part,
  kernel: PageKernel,
  { warn, rowLimit, crew }: ReadOptions,
): Promise<Table> {
  const footer = await withSource(part, (source) => readFooter(source, part));
  const context = { hints: leafHints(footer), habits: habitsOf(footer), warn };
  const columns = footer.columns.map((element) => ({ element, meaning: meaningOf(element, context) }));
  let rowCount = 0;
  const groups = footer.rowGroups.map((group) => {
    rowCount += group.rowCount;
    return { ...group, firstRow: rowCount - group.rowCount };
  });

  async function* batches(positions: readonly number[], demand: Demand): AsyncGenerator<PlacedBatch> {
    const source = part.open('random');
    try {
      const boundsOf = (group: RowGroup, name: string): ReturnType<typeof boundsIn> => {
        const column = columns.find(({ element }) => element.name === name);
        return column && boundsIn(group, column.element, column.meaning);
      };
      const needed = groups.filter(
        (group) => group.firstRow < rowLimit && demand.mayMatch((name) => boundsOf(group, name)),
      );
      if (needed.length === 0) return;
      const wanted = positions.map((position) => columns[position]);
      const elements = wanted.map(({ element }) => element);
      if (!decodesDirectly(elements, needed))
        return yield* placed(decodedByLibrary(source, wanted, needed), needed);
      if (crew?.sharesRows && isWorthDividing(elements, needed)) crew.start();
      const decode = directDecoder(source, kernel, wanted);
      for (const [at, group] of needed.entries()) {
        if ((await crew?.takes(at, group.rowCount)) !== false) yield* placed(decode(group), [group]);
      }
    } catch (error) {
      throw damaged(part.name, 'Parquet', error);
    } finally {
      source.close();
    }
  }
  const fields = columns.map(({ element, meaning }) => ({ name: element.name, type: meaning.type }));
  return columnarTable(
    { name: part.name, fields, pandas: footer.metadata.get('pandas'), rowCount, repeatable: true, batches },
    warn,
  );
}

function isWorthDividing(elements: readonly Element[], groups: readonly RowGroup[]): boolean {
  const values = elements.length * groups.reduce((sum, group) => sum + group.rowCount, 0);
  return values >= WORTHWHILE_VALUES && values / groups.length <= MOST_VALUES_IN_SLICE;
}

/** The batches of these row groups, each with its place in the file. */
async function* placed(
  batches: AsyncIterable<Batch>,
  groups: readonly (RowGroup & { firstRow: number })[],
): AsyncGenerator<PlacedBatch> {
  let [at, row] = [0, 0];
  for await (const batch of batches) {
    yield { ...batch, firstRow: groups[at].firstRow + row };
    row += batch.length;
    if (row === groups[at].rowCount) [at, row] = [at + 1, 0];
  }
  if (at < groups.length) throw new Error('a row group does not have the rows that the footer says');
}

async function* decodedByLibrary(
  source: Source,
  columns: readonly FileColumn[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  const { libraryBatches } = await import('./library.js');
  for await (const raw of libraryBatches(
    source,
    columns.map(({ element }) => element),
    groups,
  )) {
    yield { length: raw.length, columns: raw.columns.map((column, at) => columns[at].meaning.read(column)) };
  }
}
