import type { Batch } from '../../frame/frame.js';
import { BATCH_ROWS } from '../columnar/table.js';
import type { Source } from '../source/source.js';
import type { PageMemories } from './buffer-pool.js';
import { Codec, LeafCursor } from './cursor.js';
import { type Depth, depthOf, TOP } from './entries.js';
import type { Element, RowGroup } from './footer.js';
import { nest } from './nesting.js';
import { Encoding } from './pages.js';
import { type LeafRows, leafRows } from './rows.js';

/** Each batch has a fixed cost, so a narrow table takes longer ones. */
const BATCH_CELLS = 256 * 1024;
const MAX_SHARED_BYTES = 4 * 1024 * 1024;
/** A level is kept in a byte. */
const MAX_DEPTH = 255;

/** Whether the kernel can decode this column in all these row groups. */
export function decodesDirectly(element: Element, groups: readonly RowGroup[], above = TOP): boolean {
  const { physical, children, firstLeaf } = element;
  const depth = depthOf(element, above);
  if (depth.defined > MAX_DEPTH) return false;
  if (physical === undefined)
    return children.length > 0 && children.every((child) => decodesDirectly(child, groups, depth));
  return groups.every(({ chunks }) => {
    const { codec, encodings } = chunks[firstLeaf];
    const hasOldLevels =
      depth.defined > 0 && encodings.includes(Encoding.BitPacked) && !encodings.includes(Encoding.RLE);
    return codec in Codec && encodings.every((encoding) => (encoding as number) in Encoding) && !hasOldLevels;
  });
}

/** The physical values of such columns. Memory depends on the size of a page, and not on that of a row group. */
export async function* directBatches(
  source: Source,
  memories: PageMemories,
  elements: readonly Element[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  const leaves = new Map<Element, LeafRows>();
  const addLeaves = (element: Element, above: Depth): void => {
    const depth = depthOf(element, above);
    if (element.physical === undefined) for (const child of element.children) addLeaves(child, depth);
    else leaves.set(element, leafRows(new LeafCursor(source, memories, element, depth)));
  };
  for (const element of elements) addLeaves(element, TOP);
  const maxRows = Math.max(BATCH_ROWS, Math.floor(BATCH_CELLS / Math.max(leaves.size, 8)));

  for (const group of groups) {
    memories.clear();
    for (const rows of leaves.values()) rows.begin(group);
    for (let left = group.rowCount; left > 0; ) {
      let length = Math.min(left, maxRows);
      for (const rows of leaves.values()) {
        while (rows.ready === 0) await rows.advance(left);
        length = Math.min(length, rows.ready, Math.ceil(MAX_SHARED_BYTES / rows.sharedBytes));
      }
      const batchScope = memories.beginScope();
      const columns = elements.map((element) =>
        nest(element, (leaf) => (leaves.get(leaf) as LeafRows).take(length)),
      );
      yield { length, columns };
      batchScope.clear();
      left -= length;
    }
  }
}
