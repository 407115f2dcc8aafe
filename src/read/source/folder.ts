import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { DataError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { attempt } from '../../io/system-errors.js';

const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** The `key=value` folders above a file, outermost first. */
export type Partition = ReadonlyMap<string, string | null>;

export interface FolderFile {
  readonly path: string;
  readonly stats: Stats;
  readonly partition: Partition;
}

export function statOf(path: string): Stats {
  return attempt(`cannot read ${visible(path)}`, () => statSync(path));
}

/** The data files in a folder as Spark leaves it, in byte order of their paths. */
export function filesIn(folder: string): FolderFile[] {
  const files = Array.from(walk(folder, new Map(), [statOf(folder)]), (file) => ({
    file,
    order: Buffer.from(file.path),
  }));
  if (files.length === 0)
    throw new DataError(`${visible(folder)}: the folder is empty, or holds no data files`);
  return files.sort((a, b) => Buffer.compare(a.order, b.order)).map(({ file }) => file);
}

function* walk(folder: string, partition: Partition, ancestors: readonly Stats[]): Generator<FolderFile> {
  const names = namesIn(folder);
  refuseTableFormats(folder, names);
  for (const name of names) {
    if (isHidden(name)) continue;
    const path = join(folder, name);
    const stats = statOf(path);
    if (stats.isFile()) yield { path, stats, partition };
    const linksBack = ancestors.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino);
    if (stats.isDirectory() && !linksBack) yield* walk(path, within(partition, name), [...ancestors, stats]);
  }
}

/** Hadoop hides names that start with `.` or `_`, and Office starts those of its lock files with `~$`. */
export function isHidden(name: string): boolean {
  return /^(?:\.|~\$|_[^=]*$)/.test(name);
}

function namesIn(folder: string): string[] {
  return attempt(`cannot read ${visible(folder)}`, () => readdirSync(folder));
}

/** The partition of what is inside the folder. */
export function within(partition: Partition, folderName: string): Partition {
  const equals = folderName.indexOf('=');
  if (equals < 1) return partition;
  const value = folderName.slice(equals + 1);
  const key = percentDecoded(folderName.slice(0, equals));
  return new Map(partition).set(key, value === NULL_PARTITION ? null : percentDecoded(value));
}

function refuseTableFormats(folder: string, names: readonly string[]): void {
  const metadata = join(folder, 'metadata');
  const isIceberg =
    names.includes('metadata') &&
    statOf(metadata).isDirectory() &&
    namesIn(metadata).some((name) => /\.metadata\.json(\.gz)?$|^version-hint\.text$/.test(name));
  const format = names.includes('_delta_log')
    ? 'a Delta'
    : isIceberg
      ? 'an Iceberg'
      : names.includes('.hoodie') && 'a Hudi';
  if (!format) return;
  throw new DataError(
    `${visible(folder)} is ${format} table, whose folder also holds deleted rows; read it through Spark with todict sc://HOST --table NAME`,
  );
}
