import type { Cells } from '../../frame/column-loader.js';
import { asKey, type Template } from '../../encode/row-writer.js';
import type { Duplicates } from '../options.js';
import type { Shelf } from '../spill-file.js';
import { Arrangement } from './key-index.js';
import { commaSeparated, type Document } from './document.js';
import { rearrange } from './rearrange.js';
import { ShelvedMembers } from './spilled-members.js';

/** A member of a mapping for each row, with `lead` in front. */
export function memberOf(document: Document, key: Cells, value: Template, lead = ','): Template {
  const { beforeKey, afterKey, afterValue } = document.mapping;
  return [lead + beforeKey, document.keysAreText ? asKey(key) : key, afterKey, ...value, afterValue];
}

/** Files a batch's rows under their keys. */
export function arrange(
  document: Document,
  arrangement: Arrangement,
  levels: readonly Cells[],
  length: number,
): void {
  const { encoder } = document;
  const keys = levels.map((cells) => encoder.collect([document.keysAreText ? asKey(cells) : cells], length));
  arrangement.add(
    keys.map((cells) => encoder.view(cells, length)),
    length,
  );
}

/**
 * Mappings from the rows' keys to their values, one to a lane. A later row can replace or join an earlier one,
 * so the members wait on a shelf until all the keys are known.
 */
export class KeyedLanes {
  private readonly arrangement: Arrangement;
  private readonly members: ShelvedMembers;

  constructor(
    private readonly document: Document,
    private readonly shelf: Shelf,
    levels: number,
    fallback: Duplicates,
    private readonly omitsNulls: boolean,
  ) {
    const { duplicates } = document.options;
    this.arrangement = new Arrangement(
      levels,
      duplicates ?? fallback,
      document.placeOf,
      duplicates ? undefined : document.warn,
    );
    this.members = new ShelvedMembers(shelf);
  }

  async add(levels: readonly Cells[], values: readonly Template[], length: number): Promise<void> {
    const { document } = this;
    arrange(document, this.arrangement, levels, length);
    this.members.beginBatch(length);
    for (const [lane, value] of values.entries()) {
      const cells = document.encoder.collect(memberOf(document, levels[levels.length - 1], value), length);
      await this.members.add(lane, document.encoder.view(cells, length));
    }
  }

  async write(lane: number): Promise<void> {
    const { sink, mapping } = this.document;
    await sink.write(mapping.open);
    await this.shelf.flush();
    if (this.arrangement.isPlain && !this.omitsNulls) await this.members.replay(lane, commaSeparated(sink));
    else await rearrange(this.arrangement, this.members.reader(lane), mapping, this.omitsNulls, sink);
    await sink.write(mapping.close);
  }
}
