import type { Template } from '../../encode/row-writer.js';
import { ByteBuilder } from '../byte-builder.js';
import { yieldIfBusy } from '../event-loop.js';
import type { Duplicates } from '../options.js';
import type { SpillFile } from '../spill-file.js';
import { commaSeparated, type OrientContext } from './context.js';
import { KeyIndex } from './key-index.js';
import type { KeyCells } from './keys.js';
import { SpilledRows } from './spilled-rows.js';

const CHUNK_BYTES = 256 * 1024;
/** Rows that are left out make no output, so the event loop is also offered a turn after this many. */
const ROWS_PER_TURN = 4096;
/** No JSON value but null starts with this letter. */
const LETTER_N = 0x6e;

/**
 * Mappings from the rows' keys to their values, one in each partition. A later row can replace an earlier one or
 * belong beside it, so the rows are spilled until all the keys are known.
 */
export class KeyedMappings {
  private readonly keyIndex: KeyIndex;
  private readonly rows: SpilledRows;
  /**
   * If the keys are flat, each row is spilled as a finished member, and unless a key repeats the output is a plain
   * copy. Otherwise only the values are spilled.
   */
  private spillsMembers = true;
  private leaves: Int32Array | undefined;

  constructor(
    private readonly context: OrientContext,
    spill: SpillFile,
    defaultPolicy: Duplicates,
    private readonly omitsNulls: boolean,
  ) {
    this.keyIndex = new KeyIndex(context, defaultPolicy);
    this.rows = new SpilledRows(spill);
  }

  /** Adds a batch's rows, with a template for their values in each partition. */
  async add(keys: readonly KeyCells[], values: readonly Template[], length: number): Promise<void> {
    const { context } = this;
    const { encoder } = context;
    this.spillsMembers = keys.length === 1 && this.keyIndex.policy !== 'group' && !context.options.nestKeys;
    this.keyIndex.add(keys, length);
    this.rows.beginBatch(length);
    for (const [partition, value] of values.entries()) {
      const template = this.spillsMembers ? [',', ...context.member(keys[0].spelling, value)] : value;
      await this.rows.add(partition, encoder.view(encoder.collect(template, length), length));
    }
  }

  async write(partition: number): Promise<void> {
    const { sink, mapping } = this.context;
    await sink.write(mapping.open);
    const isCopy = this.spillsMembers && !this.keyIndex.hasRepeats && !this.omitsNulls;
    await (isCopy ? this.rows.replay(partition, commaSeparated(sink)) : this.writeByKey(partition));
    await sink.write(mapping.close);
  }

  private async writeByKey(partition: number): Promise<void> {
    const { keyIndex } = this;
    const { sink, mapping } = this.context;
    const isGroup = keyIndex.policy === 'group';
    const rowAt = await this.rows.reader(partition);
    const out = new ByteBuilder();
    let previous: readonly number[] = [];
    let rowCount = 0;
    const isDue = (): boolean => ++rowCount % ROWS_PER_TURN === 0 || out.length > CHUNK_BYTES;
    const flush = (): Promise<void> => sink.write(out.take()).then(yieldIfBusy);

    this.leaves ??= keyIndex.tree.leaves();
    for (const leaf of this.leaves) {
      if (isDue()) await flush();
      const firstRow = keyIndex.keptRow(leaf);
      const value = this.valueIn(rowAt(firstRow), leaf);
      if (this.omitsNulls && !isGroup && value[0] === LETTER_N) continue;

      const path = keyIndex.tree.path(leaf);
      this.moveBetween(previous, path, out);
      previous = path;
      out.ascii(isGroup ? '[' : '').bytes(value);
      for (let row = keyIndex.nextRow(firstRow); row !== 0; row = keyIndex.nextRow(row)) {
        if (isDue()) await flush();
        out.ascii(',').bytes(rowAt(row));
      }
      out.ascii(isGroup ? ']' : '').ascii(mapping.afterValue);
    }
    this.closeMappings(previous.length - 1, out);
    await flush();
  }

  private valueIn(row: Uint8Array, leaf: number): Uint8Array {
    if (!this.spillsMembers) return row;
    const { beforeKey, afterKey, afterValue } = this.context.mapping;
    const start = ','.length + beforeKey.length + this.keyIndex.keyLength(leaf) + afterKey.length;
    return row.subarray(start, row.length - afterValue.length);
  }

  /** Closes the mappings that hold only the previous leaf, opens those that hold the next, and writes its key. */
  private moveBetween(previous: readonly number[], path: readonly number[], out: ByteBuilder): void {
    const { mapping } = this.context;
    let shared = 0;
    while (path[shared] === previous[shared]) shared++;
    this.closeMappings(previous.length - 1 - shared, out);
    if (previous.length > 0) out.ascii(',');
    for (let depth = shared; depth < path.length; depth++) {
      out.ascii(mapping.beforeKey).bytes(this.keyIndex.tree.key(path[depth])).ascii(mapping.afterKey);
      if (depth < path.length - 1) out.ascii(mapping.open);
    }
  }

  private closeMappings(count: number, out: ByteBuilder): void {
    const { close, afterValue } = this.context.mapping;
    for (let closed = 0; closed < count; closed++) out.ascii(close).ascii(afterValue);
  }
}
