import type { CellBytes } from '../../encode/row-writer.js';
import type { Column } from '../../frame/column.js';
import type { Cells } from '../../frame/column-loader.js';
import type { Batch } from '../../frame/frame.js';
import type { OrientContext } from './context.js';

/** One level of the keys of a batch's rows. */
export interface KeyCells {
  /** The keys as they are written. */
  readonly spelling: Cells;
  /** Equal for two rows exactly when they have the same key. */
  readonly identity: Cells;
}

export interface KeyBytes {
  readonly spelling: CellBytes;
  readonly identity: CellBytes;
}

const [MINUS, ZERO] = Buffer.from('-0');

export function columnKeys(context: OrientContext, column: Column, name: string): KeyCells {
  const { encoder, isPython } = context;
  const spelling =
    context.keysAreText || isPython ? encoder.encodeKeys(column, name) : encoder.encode(column, name);
  if (!context.keysByValue || !hasSeveralSpellings(column)) return { spelling, identity: spelling };
  const identities = encoder.textsOf(spelling, column.length).map((text) => identityOf(text, isPython));
  return { spelling, identity: encoder.cellsOf(identities) };
}

/** The rows' labels as keys. Several levels nest, except in Python, where they make one tuple. */
export function labelKeys(context: OrientContext, batch: Batch): KeyCells[] {
  const levels = context.labelColumns(batch).map(({ column, name }) => columnKeys(context, column, name));
  if (levels.length === 1 || !context.isPython || context.options.nestKeys) return levels;
  const tuples = (kind: keyof KeyCells): Cells =>
    context.encoder.collect(context.joinLevels(levels.map((level) => level[kind])), batch.length);
  return [{ spelling: tuples('spelling'), identity: tuples('identity') }];
}

export function keyBytes({ encoder }: OrientContext, keys: KeyCells, length: number): KeyBytes {
  const bytesOf = (cells: Cells): CellBytes => encoder.view(encoder.collect([cells], length), length);
  const spelling = bytesOf(keys.spelling);
  return { spelling, identity: keys.identity === keys.spelling ? spelling : bytesOf(keys.identity) };
}

/** Whether a value in the column may be spelled in another way too. */
function hasSeveralSpellings(column: Column): boolean {
  const { kind } = column.type;
  if (kind !== 'integer' || column.layout !== 'json')
    return kind === 'float' || kind === 'decimal' || kind === 'mixed';
  const { bytes, starts } = column;
  return starts.some((start) => bytes[start] === MINUS && bytes[start + 1] === ZERO);
}

/**
 * One spelling for all the texts that are the same key in a Map or a Python dict. Both keep every digit of a whole
 * number, and round any other number to a double. Python also takes True for 1 and False for 0.
 */
function identityOf(text: string, isPython: boolean): string {
  if (isPython && (text === 'true' || text === 'false')) return text === 'true' ? '1' : '0';
  if (!/^-?\d/.test(text)) return text;
  if (!/[.e]/i.test(text)) return text === '-0' ? '0' : text;
  const value = Number(text);
  return String(Number.isInteger(value) ? BigInt(value) : value);
}
