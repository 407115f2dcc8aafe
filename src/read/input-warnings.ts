import type { Format } from './input-options.js';
// Warnings about the inputs as a whole, which no single reader can give.

import { quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import type { ReadContext } from './context.js';
import { formatOfExtension } from './format.js';
import { FORMATS, READERS } from './formats.js';
import type { InputOptions } from './input-options.js';
import type { Table } from './table.js';

type Option = keyof InputOptions;

/** These are true by default, and their flags turn them off. */
const NEGATED_OPTIONS: readonly Option[] = ['header', 'infer'];
/** These also decide how the values of `key=value` folders are typed. */
const PARTITION_OPTIONS: readonly Option[] = ['null', 'infer'];
/** These also decide how `--types` and `--schema` read text, whatever format it came from. */
const CAST_OPTIONS: readonly Option[] = ['decimal'];

const SIDECAR_NAMES = [
  /^(?:readme|licen[cs]e|changelog)(?:[._-]|$)/i,
  /manifest(?:\.json|\.txt)?$|^manifest[.-]/i,
  /^(?:(?:md5|sha\d*)sums?|checksums?)(?:\.|$)/i,
  /\.(?:(?:md5|sha\d*)(?:sum)?|crc|checksum|metadata)$/i,
  /^(?:thumbs\.db|desktop\.ini)$/i,
];

/** Warns of each given option that has no effect on any of the formats. */
export function warnOfUnusedOptions(
  formats: readonly Format[],
  isPartitioned: boolean,
  context: ReadContext,
): void {
  if (formats.length === 0) return;
  const used = new Set([...CAST_OPTIONS, ...formats.flatMap((format) => READERS[format].options)]);
  for (const option of new Set(FORMATS.flatMap((format) => READERS[format].options))) {
    if (used.has(option) || (isPartitioned && PARTITION_OPTIONS.includes(option))) continue;
    const isNegated = NEGATED_OPTIONS.includes(option);
    const value = context[option];
    const isGiven = isNegated ? value === false : value !== undefined && value !== false;
    if (!isGiven || (Array.isArray(value) && value.length === 0)) continue;
    const flag = `--${isNegated ? 'no-' : ''}${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const titles = [...new Set(formats.map((format) => READERS[format].title))].join(' or ');
    context.warn(`unused ${flag}`, `${flag} does not apply to ${titles} input, and is ignored`);
  }
}

/**
 * The files of a folder without the manifests, READMEs and checksums that describe the others. A file whose extension
 * is that of the data stays, so `manifest.csv` is read among CSV files, and among those whose names give no format.
 */
export function withoutSidecars<File extends { readonly path: string }>(
  files: readonly File[],
  folderName: string,
  warn: Warn,
): readonly File[] {
  const baseName = ({ path }: File): string => path.slice(path.search(/[^/\\]*$/));
  const hasSidecarName = (file: File): boolean =>
    SIDECAR_NAMES.some((pattern) => pattern.test(baseName(file)));
  const dataFormats = new Set(
    files.filter((file) => !hasSidecarName(file)).map(({ path }) => formatOfExtension(path)),
  );
  const isSidecar = (file: File): boolean => {
    if (!hasSidecarName(file)) return false;
    const format = formatOfExtension(file.path);
    return (
      format === undefined || !(dataFormats.has(format) || (format === 'csv' && dataFormats.has(undefined)))
    );
  };
  const sidecars = files.filter(isSidecar);
  if (dataFormats.size === 0 || sidecars.length === 0) return files;
  warn(
    'sidecar files',
    `${folderName}: left out ${quoteSome(sidecars.map(baseName))}, as not being data; to read such a file, name it as an input`,
  );
  return files.filter((file) => !isSidecar(file));
}

interface OpenedFile {
  readonly listed: { readonly folder?: string; readonly part: { readonly name: string } };
  readonly format: Format;
  readonly table: Table;
}

/** Parts that were written without a header each lose their first row to one, and then share no column name. */
export function warnOfUnrelatedParts(files: readonly OpenedFile[], context: ReadContext): void {
  const firstParts = new Map<string, { name: string; columns: Set<string> }>();
  for (const { listed, format, table } of files) {
    const { folder, part } = listed;
    if (folder === undefined || table.names.length === 0 || !READERS[format].options.includes('header'))
      continue;
    const first = firstParts.get(folder) ?? { name: part.name, columns: new Set(table.names) };
    firstParts.set(folder, first);
    if (table.names.some((name) => first.columns.has(name))) continue;
    context.warn(
      'unrelated parts',
      `${first.name} and ${part.name} share no column name; if their first rows are data, use --no-header or --names`,
    );
    return;
  }
}
