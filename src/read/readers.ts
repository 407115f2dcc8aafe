import { DataError } from '../errors/errors.js';
import type { ReadContext } from './context.js';
import { decompressed, detectFormat } from './format.js';
import { READERS, type Reader } from './formats.js';
import type { Format } from './input-options.js';
import { warnOfUnrelatedParts, warnOfUnusedOptions } from './input-warnings.js';
import type { PartitionedFile } from './inputs.js';
import type { InputFile } from './source/source.js';
import type { Table } from './table.js';

/** The start of an entry, and of an archive that has none. */
const ZIP_MAGIC = ['PK\x03\x04', 'PK\x05\x06'];

interface IdentifiedFile {
  readonly listed: PartitionedFile;
  /** Its bytes, with any compression removed. */
  readonly plain: InputFile;
  readonly format: Format;
}

/** The table of each file that has any bytes, in order. The members of a zip archive take its place. */
export async function openFiles(
  files: readonly PartitionedFile[],
  context: ReadContext,
): Promise<Map<PartitionedFile, Table>> {
  const identified: IdentifiedFile[] = [];
  for (const file of files) for await (const found of identify(file, context)) identified.push(found);
  const formats = [...new Set(identified.map(({ format }) => format))];
  const isPartitioned = identified.some(({ listed }) => listed.partition.size > 0);
  warnOfUnusedOptions(formats, isPartitioned, context);

  // One path can be an archive of many files, and only a lone file may be typed from its first rows.
  const tables = await openTables(
    identified,
    identified.length > 1 ? { ...context, speculation: undefined } : context,
  );
  const opened = identified.map((file) => ({ ...file, table: tables.get(file) as Table }));
  warnOfUnrelatedParts(opened, context);
  return new Map(opened.map(({ listed, table }) => [listed, withOrigin(table, listed.part.name)]));
}

/** The file itself, the members of a zip archive, or nothing if it has no bytes. */
async function* identify(
  listed: PartitionedFile,
  context: ReadContext,
  isMember = false,
): AsyncGenerator<IdentifiedFile> {
  const plain = await decompressed(listed.part);
  const { file, head } = plain;
  if (head === '') return;
  const isZip = ZIP_MAGIC.some((magic) => head.startsWith(magic));
  const members = isZip && (await (await import('./archive.js')).listArchive(listed, file, context.warn));
  if (Array.isArray(members)) {
    // An archive can hold itself, so there would be no end to following them.
    if (isMember)
      throw new DataError(`${file.name} is a zip archive inside another; unpack the outer one with unzip`);
    for (const member of members) yield* identify(member, context, true);
    return;
  }
  if (members === 'workbook' && context.from !== undefined && context.from !== 'xlsx')
    throw new DataError(
      `${file.name} is an Excel workbook, not ${READERS[context.from].title}; leave out --from`,
    );
  const format = members === 'workbook' ? 'xlsx' : await detectFormat(plain, context);
  context.explain?.(file.name, ['--from', format]);
  yield { listed, plain: file, format };
}

async function openTables(
  files: readonly IdentifiedFile[],
  context: ReadContext,
): Promise<Map<IdentifiedFile, Table>> {
  const groups = new Map<Reader['load'], IdentifiedFile[]>();
  for (const file of files) {
    const { load } = READERS[file.format];
    if (!groups.has(load)) groups.set(load, []);
    groups.get(load)?.push(file);
  }
  const tables = new Map<IdentifiedFile, Table>();
  for (const [load, group] of groups) {
    const inputs = group.map(({ plain, format }) => ({ ...plain, variant: READERS[format].variant }));
    const opened = await (await load())(inputs, context);
    for (const [at, file] of group.entries()) tables.set(file, opened[at]);
  }
  return tables;
}

/** Lets messages name the file and row, unless the reader knows a more exact place. */
function withOrigin(table: Table, name: string): Table {
  return {
    ...table,
    frame: async (request) => ({
      origin: (row) => `${name}, row ${row + 1}`,
      ...(await table.frame(request)),
    }),
  };
}
