import { DataError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { withoutSidecars } from './input-warnings.js';
import type { PartitionedFile } from './inputs.js';
import { isHidden, within } from './source/folder.js';
import { type InputFile, readBytes, withSource } from './source/source.js';
import { openZip, type ZipArchive } from './source/zip.js';

const SAVE_AS = 'which todict does not read; save it as .xlsx or CSV';
/** Documents that are zip archives, by an entry that only they have. */
const OTHER_DOCUMENTS: readonly [RegExp, string][] = [
  [/^xl\/workbook\.bin$/i, `a binary Excel workbook (.xlsb), ${SAVE_AS}`],
  [/^Index\/Document\.iwa$/, `an Apple Numbers or iWork document, ${SAVE_AS}`],
  [
    /^(?:word\/document|ppt\/presentation)\.xml$/,
    'a Word or PowerPoint document, not a table that todict reads',
  ],
];

/** The data files in a zip archive, as if it were a folder, or `workbook` if it is an Excel workbook. */
export async function listArchive(
  listed: PartitionedFile,
  file: InputFile,
  warn: Warn,
): Promise<PartitionedFile[] | 'workbook'> {
  const zip = await openZip(file);
  const other = await otherDocument(zip, file.name);
  if (other) throw new DataError(`${file.name} is ${other}`);
  if (zip.names.some((name) => /^\/?(?:_rels\/\.rels|xl\/workbook\.xml)$/i.test(name))) return 'workbook';

  const entries = zip.names
    .map((path, index) => ({ path, index, segments: path.split('/'), order: Buffer.from(path) }))
    .sort((a, b) => Buffer.compare(a.order, b.order));
  refuseTableFormats(zip.names, file.name);
  // `__MACOSX` is hidden by the same rule as Spark's `_SUCCESS`.
  const shown = entries.filter(
    ({ segments }) => !segments.some((name) => !/^\.\.?$/.test(name) && isHidden(name)),
  );
  if (shown.length === 0) throw new DataError(`${file.name}: the archive is empty, or holds no data files`);
  return withoutSidecars(shown, file.name, warn).map(({ path, index, segments }) => ({
    part: zip.member(index, `${file.name}/${visible(path)}`),
    path: `${listed.path}/${path}`,
    partition: segments.slice(0, -1).reduce(within, listed.partition),
    folder: listed.folder ?? listed.path,
  }));
}

async function otherDocument(zip: ZipArchive, name: string): Promise<string | undefined> {
  const mimetype = zip.names.indexOf('mimetype');
  if (mimetype >= 0) {
    const head = await withSource(zip.member(mimetype, name), (source) => readBytes(source, 0, 64));
    if (head.includes('opendocument')) return `an OpenDocument file (.ods), ${SAVE_AS}`;
  }
  return OTHER_DOCUMENTS.find(([entry]) => zip.names.some((name) => entry.test(name)))?.[1];
}

function refuseTableFormats(paths: readonly string[], name: string): void {
  const marker = /(?:^|\/)(?:_delta_log\/|\.hoodie\/|metadata\/[^/]*\.metadata\.json(?:\.gz)?$)/;
  if (!paths.some((path) => marker.test(path))) return;
  throw new DataError(
    `${name} holds a Delta, Iceberg or Hudi table, whose files also hold deleted rows; unpack it and read it through Spark with todict sc://HOST --table NAME`,
  );
}
