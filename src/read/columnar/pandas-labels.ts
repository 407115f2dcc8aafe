// A field's name is text, so pandas stores a column label as Python prints it, and describes its type separately.
import { valueText } from '../../encode/json-cells.js';
import { daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import { toExactInt } from '../../frame/exact.js';
import type { ColumnLabel } from '../../frame/metadata.js';
import { asName, type JsonObject } from './loose-json.js';

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const MISSING = /^(?:nan|-?inf|None|NaT|<NA>)$/;
const TIMESTAMP = /^(\d{4})-(\d\d)-(\d\d) (\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(?:([-+])(\d\d:\d\d(?::\d\d)?))?$/;
const TIMEDELTA = /^(-?\d{1,12}) days \+?(\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?$/;
/** One item of a tuple, in single quotes, in double quotes or bare, with the comma or bracket that ends it. */
const TUPLE_ITEM = /(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^'",()]+))(?:, |\)$)/gsy;
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U00(0[\da-f]{5}|10[\da-f]{4})|(.))/gs;
const SHORT_ESCAPES = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
]);

/** The labels of the data columns with these names. Undefined if they are just those names. */
export function columnLabels(
  names: readonly string[],
  levels: readonly JsonObject[],
): ColumnLabel[] | undefined {
  const levelNames = levels.map(({ name }) => asName(name) ?? null);
  const types = levels.map(({ pandas_type, numpy_type }) =>
    // For durations, pyarrow gives the type only in NumPy's words.
    asName(numpy_type)?.startsWith('timedelta') ? 'timedelta' : (asName(pandas_type) ?? ''),
  );
  const columnIndexes = JSON.stringify(levels);
  const labels: ColumnLabel[] = [];
  for (const fieldName of names) {
    const items = levels.length > 1 ? tupleItems(fieldName) : [fieldName];
    if (items.length !== levels.length) return undefined;
    const texts = items.map((item, level) => (item === null ? 'null' : labelJson(item, types[level])));
    labels.push({ levels: texts, levelNames, stored: { fieldName, columnIndexes } });
  }
  const isPlain =
    levels.length === 1 &&
    levelNames[0] === null &&
    labels.every(({ levels }, at) => levels[0] === JSON.stringify(names[at]));
  return isPlain ? undefined : labels;
}

function tupleItems(tuple: string): (string | null)[] {
  if (!tuple.startsWith('(')) return [];
  return Array.from(tuple.slice(1).matchAll(TUPLE_ITEM), ([, single, double, bare]) => {
    if (bare !== undefined) return MISSING.test(bare) ? null : bare;
    return (single ?? double).replace(ESCAPE, (_, byte, unit, point, letter) =>
      letter
        ? (SHORT_ESCAPES.get(letter) ?? letter)
        : String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)),
    );
  });
}

/** A label that does not have its level's type stays text. */
function labelJson(text: string, pandasType: string): string {
  const type = /^(?:u?int|float|decimal|bool|datetime|timedelta)/.exec(pandasType)?.[0];
  if (type === undefined) return JSON.stringify(text);
  if (MISSING.test(text)) return 'null';
  if (type === 'bool' && /^(?:True|False)$/.test(text)) return text.toLowerCase();
  return NUMBER.test(text) ? text : (timestampJson(text) ?? timedeltaJson(text) ?? JSON.stringify(text));
}

function timestampJson(text: string): string | undefined {
  const [, year, month, day, clock, fraction, sign, offset] = TIMESTAMP.exec(text) ?? [];
  const days = daysOf(Number(year), Number(month), Number(day));
  if (days === undefined) return undefined;
  const shift = offset === undefined ? 0n : BigInt(`${sign}1`) * nanosecondsOf(0, offset);
  const count = nanosecondsOf(days, clock, fraction) - shift;
  return valueText({ kind: 'timestamp', unit: 'ns', instant: offset !== undefined }, toExactInt(count));
}

function timedeltaJson(text: string): string | undefined {
  const [, days, clock, fraction] = TIMEDELTA.exec(text) ?? [];
  return (
    days &&
    valueText({ kind: 'duration', unit: 'ns' }, toExactInt(nanosecondsOf(Number(days), clock, fraction)))
  );
}

function nanosecondsOf(days: number, clock: string, fraction = ''): bigint {
  const [hours, minutes, seconds = 0] = clock.split(':').map(Number);
  const wholeSeconds = BigInt(days) * BigInt(SECONDS_IN_DAY) + BigInt(3600 * hours + 60 * minutes + seconds);
  return wholeSeconds * 1_000_000_000n + BigInt(fraction.padEnd(9, '0'));
}
