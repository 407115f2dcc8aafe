import { tokenize } from 'numfmt';
import type { InputFile } from '../source/source.js';
import type { DateStyle } from './dates.js';
import { parseXml } from './xml.js';

/** What a number format makes of a number. A count stands for a format of that many zeros. */
export type NumberStyle = 'number' | DateStyle | number;

/** Excel allows 255 characters, and nothing longer is a date's format. */
const MAX_FORMAT_LENGTH = 255;
const SECONDS_WITH_FRACTION = /s\\?[.,]0+/gi;
const NUMBER_TOKENS = ['ZERO', 'HASH', 'QMARK', 'GENERAL'];

/** The built-in formats of ECMA-376, part 1, 18.8.30, with those of East Asian and Thai locales. */
const BUILT_IN_RANGES: readonly [first: number, last: number, style: NumberStyle][] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'timestamp'],
  [27, 31, 'date'],
  [32, 35, 'time'],
  [36, 36, 'date'],
  [45, 45, 'time'],
  [46, 46, 'duration'],
  [47, 47, 'time'],
  [50, 58, 'date'],
  [71, 74, 'date'],
  [75, 76, 'time'],
  [77, 77, 'timestamp'],
  [78, 78, 'time'],
  [79, 79, 'duration'],
  [80, 80, 'time'],
  [81, 81, 'date'],
];

/** The style of each cell format, by the index that a cell's `s` attribute holds. */
export async function readStyles(part: InputFile | undefined): Promise<NumberStyle[]> {
  const custom = new Map<number, NumberStyle>();
  const formatIds: number[] = [];
  if (!part) return [];
  await parseXml(part, {
    open(name, { numFmtId = '0', formatCode = '' }, parent): void {
      if (name === 'numFmt' && parent === 'numFmts') custom.set(Number(numFmtId), styleOfFormat(formatCode));
      if (name === 'xf' && parent === 'cellXfs') formatIds.push(Number(numFmtId));
    },
  });
  return formatIds.map(
    (id) =>
      custom.get(id) ?? BUILT_IN_RANGES.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number',
  );
}

function styleOfFormat(code: string): NumberStyle {
  if (code.length > MAX_FORMAT_LENGTH) return 'number';
  // A single zero is the ordinary format for whole numbers, and pads nothing.
  if (/^00+$/.test(code)) return code.length;
  const all = tokenize(code.replace(SECONDS_WITH_FRACTION, 's'));
  const sectionEnd = all.findIndex(({ type }) => type === 'BREAK');
  const tokens = sectionEnd < 0 ? all : all.slice(0, sectionEnd);
  if (tokens.some(({ type }) => type === 'DURATION')) return 'duration';
  // In `0 kg` and `USD 0.00` the letters are a unit, though alone they would be an era, or seconds and a day.
  const isNumber = tokens.some(({ type }) => NUMBER_TOKENS.includes(type));
  if (isNumber || !tokens.some(({ type }) => type === 'DATETIME')) return 'number';
  const fields = tokens.flatMap(({ type, raw }) => (type === 'DATETIME' ? [raw.toLowerCase()] : []));
  if (!fields.some((field) => /^[hs]/.test(field))) return 'date';
  // Beside hours or seconds, `m` and `mm` are minutes.
  return fields.some((field) => /^(?:[^hms]|mmm)/.test(field)) ? 'timestamp' : 'time';
}
