import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Sink } from '../io/buffered-writer.js';
import type { OutputFormat, OutputOptions, WriterOptions } from './options.js';
import { interruptible, withVisibleControls } from './terminal.js';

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

type Write = Writer['write'];

/** A text format that escapes control characters by itself. */
function escapedText(write: Write): Write {
  return (frame, sink, options, warn) =>
    write(frame, options.forTerminal ? interruptible(sink) : sink, options, warn);
}

/** A text format that writes control characters as they are, which a terminal would obey. */
function rawText(write: Write): Write {
  return escapedText((frame, sink, options, warn) =>
    write(frame, options.forTerminal ? withVisibleControls(sink) : sink, options, warn),
  );
}

const JSON_WRITER: Writer = {
  isBinary: false,
  hasOrients: true,
  needsTypes: ({ orient }) => orient === 'series',
  write: escapedText(async (...given) => (await import('./json.js')).writeStyledJson(...given)),
};

const CSV_WRITER: Writer = {
  isBinary: false,
  hasOrients: false,
  needsTypes: () => false,
  write: rawText(async (...given) => (await import('./csv.js')).writeCsv(...given)),
};

/** Each format's module is loaded when it is first used, so that a run pays only for the one it writes. */
export const WRITERS: Record<OutputFormat, Writer> = {
  json: JSON_WRITER,
  jsonl: { ...JSON_WRITER, extensions: /\.(jsonl|ndjson)$/i },
  csv: { ...CSV_WRITER, extensions: /\.csv$/i },
  tsv: { ...CSV_WRITER, extensions: /\.(tsv|tab)$/i },
  markdown: {
    isBinary: false,
    hasOrients: false,
    needsTypes: () => false,
    write: rawText(async (frame, sink, _options, warn) =>
      (await import('./markdown.js')).writeMarkdown(frame, sink, warn),
    ),
  },
  python: {
    ...JSON_WRITER,
    write: escapedText(async (...given) => (await import('./python.js')).writePython(...given)),
  },
  table: {
    isBinary: false,
    hasOrients: false,
    needsTypes: () => true,
    write: escapedText(async (frame, sink, options) =>
      (await import('./table.js')).writeTable(frame, sink, options),
    ),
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
