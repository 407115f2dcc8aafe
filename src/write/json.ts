import { quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { dataFields, type Frame } from '../frame/frame.js';
import type { Orient } from '../frame/orients.js';
import type { Sink } from '../io/buffered-writer.js';
import { Indenter } from './indenter.js';
import type { WriterOptions } from './options.js';
import { writeIndex } from './orients/by-index.js';
import { writeDict } from './orients/dict.js';
import { Document } from './orients/document.js';
import { writeList } from './orients/list.js';
import { writeMap } from './orients/map.js';
import { writeFirst, writeLines, writeRecords, writeValues } from './orients/records.js';
import { writeSeries } from './orients/series.js';
import { writeSplit, writeTight } from './orients/split.js';
import { Restyler } from './restyle.js';

const WRITERS: Record<Orient, (document: Document) => Promise<void>> = {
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
  const dropsIndex =
    ['list', 'records', 'values'].includes(orient) || (orient === 'map' && dataFields(frame).length === 2);
  const lost = frame.index.flatMap(({ name, stored }) => (stored && name !== null ? [name] : []));
  if (dropsIndex && lost.length > 0) {
    warn(
      'dropped index',
      `${orient} leaves out the index ${quoteSome(lost)}; --reset-index makes it a column`,
    );
  }

  const document = new Document(frame, sink, options, warn);
  if (options.to === 'jsonl' && !options.first) return writeLines(document);
  await (options.first ? writeFirst : WRITERS[orient])(document);
  await sink.write('\n');
}

/** Writes JSON or JSON Lines with the indentation and the colours that were asked for. */
export function writeStyledJson(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void> {
  const { indent = 0, palette, forTerminal } = options;
  let styled = palette || forTerminal ? new Restyler(sink, options) : sink;
  if (indent > 0) styled = new Indenter(styled, indent);
  return writeJson(frame, styled, options, warn);
}
