import { CastError } from '../../cast/cast-error.js';
import { displayTexts } from '../../encode/display.js';
import { jsonTexts } from '../../encode/json-cells.js';
import { quote } from '../../errors/quote.js';
import { columnOf } from '../../frame/build.js';
import { SECONDS_IN_DAY } from '../../frame/calendar.js';
import { type Column, isNull } from '../../frame/column.js';
import { decimalText, type ExactInt, splitCount } from '../../frame/exact.js';
import { FRACTION_DIGITS, isNested, MIXED, STRING, type TimeUnit } from '../../frame/types.js';
import { asList, childrenOf, type Value, valuesOf } from '../../frame/values.js';
import { parseJson } from '../../json/parse.js';
import { jsonText } from '../../json/tree.js';
import { type Bound, constant, TypeMismatch } from './bound.js';
import { valueCast } from './cast-value.js';
import { asTexts } from './coerce.js';
import { dateFormatter } from './date-patterns.js';
import { TIMESTAMP } from './dates.js';
import { strict } from './strict.js';

/** Java writes a decimal with an exponent once its first digit is further than this after the point. */
const MAX_PLAIN_PLACE = 6;

export function fromJsonText(given: readonly Bound[]): Bound {
  if (!['string', 'null', 'mixed'].includes(given[0].type.kind)) throw new TypeMismatch('parse_json', given);
  return strict(MIXED, asTexts('parse_json', given), {
    perRow(text: string): string | null {
      const invalid = (reason: string): CastError =>
        new CastError(`${quote(text)} is not valid JSON: ${reason}`);
      const onRepeatedKey = (key: string): never => {
        throw invalid(`the key ${quote(key)} is repeated`);
      };
      try {
        const json = parseJson(text, { onRepeatedKey });
        return json === null ? null : jsonText(json);
      } catch (error) {
        throw error instanceof SyntaxError ? invalid(error.message) : error;
      }
    },
  });
}

export function toJsonText([operand]: readonly Bound[]): Bound {
  const { type } = operand;
  if (type.kind === 'null') return constant(STRING, null);
  if (!isNested(type) && type.kind !== 'mixed') throw new TypeMismatch('to_json', [operand]);
  return strict(STRING, [operand], {
    loop: ([column]) => columnOf(STRING, sparkJson(column)),
    neverFails: true,
  });
}

/** Each cell as Spark writes JSON. Unlike todict's own output, it leaves out null fields and spells numbers as Java does. */
function sparkJson(column: Column): (string | null)[] {
  const { type } = column;
  const eachRow = (text: (row: number) => string): (string | null)[] =>
    Array.from({ length: column.length }, (_, row) => (isNull(column, row) ? null : text(row)));
  const eachValue = <Cell extends Value>(text: (value: Cell) => string): (string | null)[] =>
    valuesOf(column).map((value) => (value === null ? null : text(value as Cell)));

  switch (type.kind) {
    case 'struct': {
      const keys = type.fields.map(({ name }) => jsonString(name));
      const children = childrenOf(column).map(sparkJson);
      return eachRow(
        (row) =>
          `{${children.flatMap((child, at) => (child[row] === null ? [] : `${keys[at]}:${child[row]}`)).join(',')}}`,
      );
    }
    case 'list':
    case 'map': {
      const { starts, ends, items } = asList(column);
      const texts = type.kind === 'map' ? mapMembers(items) : sparkJson(items).map((text) => text ?? 'null');
      const [open, close] = type.kind === 'map' ? '{}' : '[]';
      return eachRow((row) => open + texts.slice(starts[row], ends[row]).join(',') + close);
    }
    case 'string':
      return eachValue(jsonString);
    case 'float':
      return displayTexts(column, true).map((text) =>
        text === null || /\d/.test(text) ? text : `"${text}"`,
      );
    case 'decimal':
      return eachValue((count: ExactInt) => javaDecimal(count, type.scale));
    case 'date':
    case 'timestamp': {
      const time = type.kind === 'date' ? '' : `'T'HH:mm:ss.SSS${type.instant ? 'XXX' : ''}`;
      const format = dateFormatter(`"yyyy-MM-dd${time}"`);
      const toMicroseconds = valueCast(type, TIMESTAMP) as (count: Value) => ExactInt;
      return eachValue((count) => format(toMicroseconds(count)));
    }
    case 'duration':
      return eachValue((count: ExactInt) => `"${intervalLiteral(count, type.unit)}"`);
    default:
      return jsonTexts(column);
  }
}

function mapMembers(entries: Column): string[] {
  const [keys, values] = childrenOf(entries);
  const texts = sparkJson(values);
  return displayTexts(keys, true).map((key, at) => `${jsonString(key ?? '')}:${texts[at] ?? 'null'}`);
}

/** Spark writes the hexadecimal digits of an escape as capitals. */
function jsonString(text: string): string {
  const json = JSON.stringify(text);
  if (!json.includes('\\u')) return json;
  return json.replace(/\\(?:u(.{4})|.)/g, (sequence, digits?: string) =>
    digits ? `\\u${digits.toUpperCase()}` : sequence,
  );
}

function javaDecimal(count: ExactInt, scale: number): string {
  const digits = String(count).replace('-', '');
  const exponent = digits.length - 1 - scale;
  return exponent >= -MAX_PLAIN_PLACE
    ? decimalText(count, scale)
    : `${decimalText(count, digits.length - 1)}E${exponent}`;
}

function intervalLiteral(count: ExactInt, unit: TimeUnit): string {
  const digits = FRACTION_DIGITS[unit];
  const [allSeconds, fraction] = splitCount(count < 0 ? -count : count, 10 ** digits);
  const [days, seconds] = splitCount(allSeconds, SECONDS_IN_DAY);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  const decimals = `.${String(fraction).padStart(digits, '0')}`.replace(/\.?0*$/, '');
  return `INTERVAL '${count < 0 ? '-' : ''}${days} ${clock.join(':')}${decimals}' DAY TO SECOND`;
}
