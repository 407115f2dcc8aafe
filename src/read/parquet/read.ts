import { damaged } from '../columnar/damage.js';
import { pandasMetadata } from '../columnar/pandas.js';
import { columnarTable, type PlacedBatch } from '../columnar/table.js';
import { type ReadContext, typingRows } from '../context.js';
import { type InputFile, withSource } from '../source/source.js';
import type { Bounds, ScanRequest, Table } from '../table.js';
import { readBatches } from './batches.js';
import { boundsIn } from './bounds.js';
import { KernelPool } from './buffer-pool.js';
import { type RowGroup, readFooter } from './footer.js';
import { converterOf } from './groups.js';
import { fieldHint } from './hint.js';
import { rebaseModeOf } from './spark-time.js';
import { hintsOf } from './writer-hints.js';

export async function openParquet(files: readonly InputFile[], context: ReadContext): Promise<Table[]> {
  // The files are read one after another, so they share their kernels.
  const kernels = new KernelPool();
  const tables: Table[] = [];
  for (const file of files) {
    try {
      tables.push(await openFile(file, kernels, context));
    } catch (error) {
      throw damaged(file.name, 'Parquet', error);
    }
  }
  return tables;
}

async function openFile(file: InputFile, kernels: KernelPool, options: ReadContext): Promise<Table> {
  const { warn } = options;
  // A step may read ahead to choose its types, and must see the same rows as it would in a text file.
  const rowLimit = typingRows(options);
  const footer = await withSource(file, (source) => readFooter(source, file));
  const pandas = pandasMetadata(footer.metadata.get('pandas'));
  const hints = await hintsOf(footer, pandas);
  const context = { rebaseMode: rebaseModeOf(footer), warn };
  const columns = footer.columns.map((element, at) => ({
    element,
    converter: converterOf(element, fieldHint(hints, at, element.name), context),
  }));

  function boundsOf(group: RowGroup, name: string): Bounds | undefined {
    const column = columns.find(({ element }) => element.name === name);
    return column && boundsIn(group, column.element, column.converter);
  }

  async function* batches(positions: readonly number[], request: ScanRequest): AsyncGenerator<PlacedBatch> {
    const groups = footer.rowGroups.filter(
      (group) => group.firstRow < rowLimit && request.mayMatch((name) => boundsOf(group, name)),
    );
    const source = file.open('random');
    try {
      yield* readBatches(
        source,
        kernels,
        positions.map((position) => columns[position]),
        groups,
      );
    } catch (error) {
      throw damaged(file.name, 'Parquet', error);
    } finally {
      source.close();
    }
  }

  const fields = columns.map(({ element, converter }) => ({ name: element.name, type: converter.type }));
  return columnarTable(
    { name: file.name, fields, pandas, repeatable: true, rowCount: async () => footer.rowCount, batches },
    warn,
  );
}
