import { inColumn, UnsupportedError } from '../columnar/damage.js';
import { BATCH_ROWS, type PlacedBatch } from '../columnar/table.js';
import type { Source } from '../source/source.js';
import type { KernelPool } from './buffer-pool.js';
import { LeafCursor } from './cursor.js';
import { type MaxLevels, maxLevelsOf, ROOT_LEVELS } from './entries.js';
import type { Element, RowGroup } from './footer.js';
import type { Converter } from './leaves.js';
import { nest } from './nesting.js';
import { type LeafRows, leafRows } from './rows.js';

/** Each batch has a fixed cost, so a narrow table takes longer ones. */
const BATCH_CELLS = 256 * 1024;
/** A batch is shortened if its rows refer to more than this much text in a dictionary. */
const MAX_SHARED_BYTES = 4 * 1024 * 1024;
/** A level is kept in a byte. */
const MAX_LEVEL = 255;

export interface FileColumn {
  readonly element: Element;
  readonly converter: Converter;
}

interface Leaf {
  readonly columnName: string;
  readonly rows: LeafRows;
}

/** The rows of some row groups. Memory depends on the size of a page, and not on that of a row group. */
export async function* readBatches(
  source: Source,
  kernels: KernelPool,
  columns: readonly FileColumn[],
  groups: readonly RowGroup[],
): AsyncGenerator<PlacedBatch> {
  const leaves = new Map<Element, Leaf>();
  /** The column that is being decoded, for messages. */
  let current = '';
  const addLeaves = (element: Element, above: MaxLevels): void => {
    const maxLevels = maxLevelsOf(element, above);
    if (maxLevels.definition > MAX_LEVEL)
      throw new UnsupportedError(
        `has over ${MAX_LEVEL} optional or repeated levels, which todict does not read`,
      );
    if (element.physical !== undefined)
      leaves.set(element, {
        columnName: current,
        rows: leafRows(new LeafCursor(source, kernels, element, maxLevels)),
      });
    else if (element.children.length === 0)
      throw new UnsupportedError('has a group with no fields, which todict does not read');
    for (const child of element.children) addLeaves(child, maxLevels);
  };

  try {
    for (const { element } of groups.length > 0 ? columns : []) {
      current = element.name;
      addLeaves(element, ROOT_LEVELS);
    }
    const maxRows = Math.max(BATCH_ROWS, Math.floor(BATCH_CELLS / Math.max(leaves.size, 8)));
    for (const group of groups) {
      kernels.clear();
      for (const { rows } of leaves.values()) rows.begin(group);
      for (let done = 0; done < group.rowCount; ) {
        let length = Math.min(group.rowCount - done, maxRows);
        for (const { columnName, rows } of leaves.values()) {
          current = columnName;
          while (rows.ready === 0) await rows.advance(group.rowCount - done);
          length = Math.min(length, rows.ready, Math.ceil(MAX_SHARED_BYTES / rows.sharedBytes));
        }
        const batchScope = kernels.beginScope();
        const decoded = columns.map(({ element, converter }) => {
          current = element.name;
          return converter.read(nest(element, (leaf) => (leaves.get(leaf) as Leaf).rows.take(length)));
        });
        yield { length, columns: decoded, firstRow: group.firstRow + done };
        batchScope.clear();
        done += length;
      }
    }
  } catch (error) {
    throw inColumn(current, error);
  }
}
