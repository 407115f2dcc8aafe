import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { NULL } from '../../frame/types.js';
import { BATCH_ROWS } from '../columnar/table.js';
import type { Source } from '../source/source.js';
import { Codec, LeafCursor } from './cursor.js';
import { type Element, Repetition, type RowGroup } from './footer.js';
import { Encoding } from './pages.js';
import type { Workshops } from './rooms.js';

/** Each batch has a fixed cost, so a narrow table takes longer ones. */
const BATCH_CELLS = 256 * 1024;
const MOST_SHARED_BYTES = 4 * 1024 * 1024;
/** A level is kept in a byte. */
const MOST_DEPTH = 255;

function depthOf({ repetition }: Element, above: number): number {
  return above + Number(repetition === Repetition.Optional);
}

/** Whether the kernel can decode this column in all these row groups. */
export function decodesDirectly(element: Element, groups: readonly RowGroup[], above = 0): boolean {
  const { physical, repetition, children, firstLeaf } = element;
  const depth = depthOf(element, above);
  if (repetition === Repetition.Repeated || depth > MOST_DEPTH) return false;
  if (physical === undefined)
    return children.length > 0 && children.every((child) => decodesDirectly(child, groups, depth));
  return groups.every(({ chunks }) => {
    const { codec, encodings } = chunks[firstLeaf];
    const hasOldLevels =
      depth > 0 && encodings.includes(Encoding.BitPacked) && !encodings.includes(Encoding.Runs);
    return codec in Codec && encodings.every((encoding) => (encoding as number) in Encoding) && !hasOldLevels;
  });
}

/** The physical values of such columns. Memory depends on the size of a page, and not on that of a row group. */
export async function* directBatches(
  source: Source,
  workshops: Workshops,
  elements: readonly Element[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  const cursors: LeafCursor[] = [];
  const takerOf = (element: Element, above: number): ((length: number) => Column) => {
    const depth = depthOf(element, above);
    const first = cursors.length;
    if (element.physical !== undefined) {
      cursors.push(new LeafCursor(source, workshops, element, depth));
      return (length) => cursors[first].take(length);
    }
    const takers = element.children.map((child) => takerOf(child, depth));
    return (length) => ({
      layout: 'struct',
      type: NULL,
      length,
      // Any leaf's levels tell where a group above it is null.
      valid: depth > 0 ? cursors[first].validity(depth - 1, length) : null,
      children: takers.map((take) => take(length)),
    });
  };
  const takers = elements.map((element) => takerOf(element, 0));
  const mostRows = Math.max(BATCH_ROWS, Math.floor(BATCH_CELLS / Math.max(cursors.length, 8)));

  for (const group of groups) {
    workshops.clear();
    for (const cursor of cursors) cursor.begin(group);
    for (let left = group.rowCount; left > 0; ) {
      let length = Math.min(left, mostRows);
      for (const cursor of cursors) {
        while (cursor.ready === 0) await cursor.readPage(left);
        length = Math.min(length, cursor.ready, Math.ceil(MOST_SHARED_BYTES / cursor.sharedBytes));
      }
      const free = workshops.mark();
      yield { length, columns: takers.map((take) => take(length)) };
      free();
      left -= length;
    }
  }
}
