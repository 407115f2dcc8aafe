import { posix } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { type InputFile, readBytes, withSource } from '../source/source.js';
import { MAX_RATIO, openZip } from '../source/zip.js';
import { unescaped } from './strings.js';
import { damagedPart, localName, parseXml } from './xml.js';

/** The most sheets in a workbook, and the most relationships of a part. Both lists are held in memory. */
const MAX_LISTED = 100_000;
/** Shared strings and styles may unpack to this much whatever the workbook's size. */
const ALWAYS_ALLOWED_BYTES = 16 * 1024 * 1024;

export interface Sheet {
  readonly name: string;
  readonly isVisible: boolean;
  /** False for a chart that has a sheet to itself. */
  readonly hasCells: boolean;
  /** Finds the XML of its cells. */
  readonly part: () => InputFile;
}

export interface Workbook {
  readonly name: string;
  readonly sheets: readonly Sheet[];
  readonly isDate1904: boolean;
  readonly sharedStrings: InputFile | undefined;
  readonly styles: InputFile | undefined;
}

interface Relationship {
  readonly id: string | undefined;
  /** The last segment of the type's URI, which is the same in strict and transitional workbooks. */
  readonly type: string;
  readonly path: string;
}

/** Finds a part by its path in the package. Messages call it `name`. */
type FindPart = (path: string, name?: string) => InputFile | undefined;

export async function openWorkbook(file: InputFile): Promise<Workbook> {
  const magic = await withSource(file, (source) => readBytes(source, 0, 2));
  if (magic.toString() !== 'PK')
    throw new DataError(`${file.name} is not an Excel workbook; leave out --from to detect its format`);
  const zip = await openZip(file);
  const indexes = new Map(zip.names.map((path, index) => [path.replace(/^\//, '').toLowerCase(), index]));
  const indexOf = (path: string): number | undefined =>
    indexes.get(path.toLowerCase()) ?? indexes.get(percentDecoded(path).toLowerCase());
  const find: FindPart = (path, name = file.name) => {
    const index = indexOf(path);
    return index === undefined ? undefined : zip.member(index, name);
  };
  const required = (path: string, name?: string): InputFile => {
    const part = find(path, name);
    if (!part) throw damagedPart(file, `${quote(path)} is missing`);
    return part;
  };

  const main = (await readRelationships('', find)).find(({ type }) => type === 'officeDocument');
  const path = main?.path ?? 'xl/workbook.xml';
  const relationships = await readRelationships(path, find);
  const byId = new Map(relationships.map((relationship) => [relationship.id, relationship]));
  const related = (wanted: string, description: string): InputFile | undefined => {
    const index = indexOf(relationships.find(({ type }) => type === wanted)?.path ?? `xl/${wanted}.xml`);
    if (index === undefined) return undefined;
    // The cells that refer to strings and styles take space too, so no real workbook comes near this ratio.
    if (zip.unpackedSizes[index] > Math.max(ALWAYS_ALLOWED_BYTES, zip.size * MAX_RATIO))
      throw new DataError(
        `${file.name}: the ${description} would unpack to over 16 MiB and over ${MAX_RATIO} times the workbook's size, which is the limit; save the sheet as CSV`,
      );
    return zip.member(index, file.name);
  };

  const sheets: Sheet[] = [];
  let isDate1904 = false;
  await parseXml(required(path), {
    open(element, attributes, parent): void {
      if (element === 'workbookPr' && parent === 'workbook')
        isDate1904 = /^(1|true)$/.test(attributes.date1904 ?? '');
      if (element !== 'sheet' || parent !== 'sheets') return;
      const name = unescaped(attributes.name ?? '');
      const id = Object.keys(attributes).find((key) => localName(key) === 'id');
      const target = byId.get(id && attributes[id]);
      const part = (): InputFile => {
        if (!target) throw damagedPart(file, `nothing says where the sheet ${quote(name)} is`);
        return required(target.path, `${file.name}, sheet ${quote(name)}`);
      };
      const hasCells = !target || target.type === 'worksheet';
      const isVisible = (attributes.state ?? 'visible') === 'visible';
      if (sheets.push({ name, isVisible, hasCells, part }) > MAX_LISTED) throw tooMany(file);
    },
  });
  return {
    name: file.name,
    sheets,
    isDate1904,
    sharedStrings: related('sharedStrings', 'shared strings'),
    styles: related('styles', 'styles'),
  };
}

/** The parts that the one at `path` refers to. The empty path stands for the package. */
async function readRelationships(path: string, find: FindPart): Promise<Relationship[]> {
  const folder = posix.dirname(path);
  const part = find(posix.join(folder, '_rels', `${posix.basename(path)}.rels`));
  const relationships: Relationship[] = [];
  if (!part) return relationships;
  await parseXml(part, {
    open(name, { Id: id, Type: type = '', Target: target = '' }): void {
      if (name !== 'Relationship') return;
      const resolved = posix.resolve('/', folder, target.replaceAll('\\', '/')).slice(1);
      if (relationships.push({ id, type: posix.basename(type), path: resolved }) > MAX_LISTED)
        throw tooMany(part);
    },
  });
  return relationships;
}

function tooMany({ name }: InputFile): DataError {
  return new DataError(`${name}: the workbook lists more than the limit of 100,000 sheets or parts`);
}
