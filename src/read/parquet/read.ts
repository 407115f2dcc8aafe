import type { Batch } from '../../frame/frame.js';
import { sliceBatch } from '../../frame/take.js';
import { columnarTable, damaged, type PlacedBatch } from '../columnar/table.js';
import type { ReadOptions } from '../context.js';
import { type Part, type Source, withSource } from '../source/source.js';
import type { Demand, Table } from '../table.js';
import { boundsIn } from './bounds.js';
import { decodesDirectly, directBatches } from './direct.js';
import { type Element, Physical, type RowGroup, readFooter } from './footer.js';
import { meaningOf } from './groups.js';
import { leafHints } from './hints.js';
import type { Meaning } from './leaves.js';
import { Workshops } from './buffer-pool.js';
import { habitsOf } from './spark-time.js';

const WRONG_ROW_COUNT = 'a row group does not have the rows that the footer says';

interface FileColumn {
  readonly element: Element;
  readonly meaning: Meaning;
}

export async function openParquet(parts: readonly Part[], options: ReadOptions): Promise<Table[]> {
  const workshops = new Workshops();
  const tables: Table[] = [];
  for (const part of parts) {
    try {
      tables.push(await openPart(part, workshops, options));
    } catch (error) {
      throw damaged(part.name, 'Parquet', error);
    }
  }
  return tables;
}

async function openPart(part: Part, workshops: Workshops, { warn, rowLimit }: ReadOptions): Promise<Table> {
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
      let [at, row] = [0, 0];
      for await (const batch of decode(
        source,
        workshops,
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
  const fields = columns.map(({ element, meaning }) => ({
    name: element.name,
    type: meaning.type,
    isWide: element.physical === Physical.Int96,
  }));
  return columnarTable(
    { name: part.name, fields, pandas: footer.metadata.get('pandas'), rowCount, repeatable: true, batches },
    warn,
  );
}

async function* decode(
  source: Source,
  workshops: Workshops,
  columns: readonly FileColumn[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  if (groups.length === 0) return;
  const direct = columns.filter(({ element }) => decodesDirectly(element, groups));
  const isDirect = new Set(direct);
  const others = columns.filter((column) => !isDirect.has(column));
  const elementsOf = (some: readonly FileColumn[]): Element[] => some.map(({ element }) => element);
  let batches = directBatches(source, workshops, elementsOf(direct), groups);
  if (others.length > 0) {
    const { libraryBatches } = await import('./library.js');
    batches = sideBySide(batches, libraryBatches(source, elementsOf(others), groups));
  }
  const positions = new Map([...direct, ...others].map((column, at) => [column, at]));
  for await (const raw of batches) {
    yield {
      length: raw.length,
      columns: columns.map((column) => column.meaning.read(raw.columns[positions.get(column) as number])),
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
