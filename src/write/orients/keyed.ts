import { asKey, type Template } from '../../encode/row-writer.js';
import type { Cells } from '../../frame/column-loader.js';
import type { Duplicates } from '../options.js';
import type { SpillFile } from '../spill-file.js';
import { commaSeparated, type Document } from './document.js';
import { KeyIndex } from './key-index.js';
import { rearrange } from './rearrange.js';
import { SpilledMembers } from './spilled-members.js';

/** A member of a mapping for each row, with `lead` in front. */
export function memberOf(document: Document, key: Cells, value: Template, lead = ','): Template {
  const { beforeKey, afterKey, afterValue } = document.mapping;
  return [lead + beforeKey, document.keysAreText ? asKey(key) : key, afterKey, ...value, afterValue];
}

/** Files a batch's rows under their keys. */
export function arrange(
  document: Document,
  keyIndex: KeyIndex,
  levels: readonly Cells[],
  length: number,
): void {
  const { encoder } = document;
  const keys = levels.map((cells) => encoder.collect([document.keysAreText ? asKey(cells) : cells], length));
  keyIndex.add(
    keys.map((cells) => encoder.view(cells, length)),
    length,
  );
}

/**
 * Mappings from the rows' keys to their values, one to a lane. A later row can replace or join an earlier one,
 * so the members wait on a shelf until all the keys are known.
 */
export class KeyedPartitions {
  private readonly keyIndex: KeyIndex;
  private readonly members: SpilledMembers;

  constructor(
    private readonly document: Document,
    private readonly spill: SpillFile,
    levels: number,
    fallback: Duplicates,
    private readonly omitsNulls: boolean,
  ) {
    const { duplicates } = document.options;
    this.keyIndex = new KeyIndex(
      levels,
      duplicates ?? fallback,
      document.placeOf,
      duplicates ? undefined : document.warn,
    );
    this.members = new SpilledMembers(spill);
  }

  async add(levels: readonly Cells[], values: readonly Template[], length: number): Promise<void> {
    const { document } = this;
    arrange(document, this.keyIndex, levels, length);
    this.members.beginBatch(length);
    for (const [partition, value] of values.entries()) {
      const cells = document.encoder.collect(memberOf(document, levels[levels.length - 1], value), length);
      await this.members.add(partition, document.encoder.view(cells, length));
    }
  }

  async write(partition: number): Promise<void> {
    const { sink, mapping } = this.document;
    await sink.write(mapping.open);
    await this.spill.flush();
    if (this.keyIndex.isPlain && !this.omitsNulls) await this.members.replay(partition, commaSeparated(sink));
    else await rearrange(this.keyIndex, this.members.reader(partition), mapping, this.omitsNulls, sink);
    await sink.write(mapping.close);
  }
}
