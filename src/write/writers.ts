import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Sink } from '../io/buffered-writer.js';
import type { OutputFormat, OutputOptions, WriterOptions } from './options.js';

export interface Writer {
  /** The names for `--output` that choose this format. */
  readonly extensions?: RegExp;
  readonly isBinary: boolean;
  /** Whether it takes `--orient`, `--first`, `--into` and `--indent`. */
  readonly hasOrients: boolean;
  /** Whether it shows or keeps the types inside lists and structs. */
  needsTypes(options: OutputOptions): boolean;
  write(frame: Frame, sink: Sink, options: WriterOptions, warn: Warn): Promise<void>;
}

const JSON_WRITER: Writer = {
  isBinary: false,
  hasOrients: true,
  needsTypes: ({ orient }) => orient === 'series',
  write: async (...given) => (await import('./json.js')).writeStyledJson(...given),
};

/** Each format's module is loaded when it is first used, so that a run pays only for the one it writes. */
export const WRITERS: Record<OutputFormat, Writer> = {
  json: JSON_WRITER,
  jsonl: { ...JSON_WRITER, extensions: /\.(jsonl|ndjson)$/i },
  table: {
    isBinary: false,
    hasOrients: false,
    needsTypes: () => true,
    write: async (frame, sink, { maxRows = Number.POSITIVE_INFINITY }) =>
      (await import('./table.js')).writeTable(frame, sink, maxRows),
  },
  parquet: {
    extensions: /\.(parquet|parq|pq)$/i,
    isBinary: true,
    hasOrients: false,
    needsTypes: () => true,
    write: async (frame, sink, _options, warn) =>
      (await import('./columnar/parquet.js')).writeParquet(frame, sink, warn),
  },
  arrow: {
    extensions: /\.(arrows?|feather|ipc)$/i,
    isBinary: true,
    hasOrients: false,
    needsTypes: () => true,
    write: async (frame, sink, { arrowFile = false }, warn) =>
      (await import('./columnar/arrow.js')).writeArrow(frame, sink, arrowFile, warn),
  },
};
