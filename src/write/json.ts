import { quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Orient } from '../frame/orients.js';
import type { Sink } from '../io/buffered-writer.js';
import { Indenter } from './indenter.js';
import type { WriterOptions } from './options.js';
import { writeIndex } from './orients/by-index.js';
import { OrientContext } from './orients/context.js';
import { writeDict } from './orients/dict.js';
import { writeList } from './orients/list.js';
import { isKeyedByIndex, writeMap } from './orients/map.js';
import { writeFirst, writeLines, writeRecords, writeValues } from './orients/records.js';
import { writeSeries } from './orients/series.js';
import { writeSplit, writeTight } from './orients/split.js';
import { Restyler } from './restyle.js';

const ORIENTS_WITHOUT_INDEX: readonly Orient[] = ['list', 'records', 'values'];

const ORIENT_WRITERS: Record<Orient, (context: OrientContext) => Promise<void>> = {
  dict: writeDict,
  list: writeList,
  series: writeSeries,
  split: writeSplit,
  tight: writeTight,
  records: writeRecords,
  index: writeIndex,
  values: writeValues,
  map: writeMap,
};

/** Writes compact JSON or JSON Lines. */
export async function writeJson(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void> {
  const orient = options.first || options.to === 'jsonl' ? 'records' : (options.orient ?? 'dict');
  if (orient === 'map' ? !isKeyedByIndex(frame) : ORIENTS_WITHOUT_INDEX.includes(orient))
    warnOfDroppedIndex(frame, orient, warn);

  const context = new OrientContext(frame, sink, options, warn);
  if (options.to === 'jsonl' && !options.first) return writeLines(context);
  await (options.first ? writeFirst : ORIENT_WRITERS[orient])(context);
  await sink.write('\n');
}

/** Someone who moves a column to the index may mean to drop it, unless they have selected it too. */
export function warnOfDroppedIndex(frame: Frame, orient: Orient, warn: Warn): void {
  const lost = frame.index.filter(({ name, kept }) => name !== null && !kept);
  for (const [reason, remedy] of [
    ['stored', '--reset-index makes it a column'],
    ['selected', '--keep-index keeps it in the data too'],
  ] as const) {
    const names = lost.filter((level) => level[reason]).map(({ name }) => name as string);
    if (names.length > 0)
      warn('dropped index', `${orient} leaves out the index ${quoteSome(names)}; ${remedy}`);
  }
}

/** Writes JSON or JSON Lines with the indentation and the colours that were asked for. */
export function writeStyledJson(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void> {
  const { indent = 0, palette, forTerminal } = options;
  let styled = palette || forTerminal ? new Restyler(sink, options) : sink;
  if (indent > 0) styled = new Indenter(styled, indent);
  return writeJson(frame, styled, options, warn);
}
