// `--types NAME=json` and `NAME=auto`, which give each cell of text a type of its own.
import { quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import type { DataType } from '../frame/types.js';
import { parseJson } from '../json/parse.js';
import { toStrictJson } from '../json/relaxed.js';
import { type Json, JsonNumber } from '../json/tree.js';
import { CastError } from './cast-error.js';
import { type DecimalMark, looseNumber, markShownBy, withPoint } from './number-text.js';

/** What `json` and `auto` declare. Both are the mixed type, and only the identity of the object tells them apart. */
export const PARSED_TYPES: Readonly<Record<'json' | 'auto', DataType>> = {
  json: { kind: 'mixed' },
  auto: { kind: 'mixed' },
};

/** The parser for the cells of a column that is declared to have this type, if it is one of those. */
export function cellParser(
  type: DataType,
  name: string,
  decimal: DecimalMark | undefined,
  warn: Warn,
): ((text: string) => Json) | undefined {
  if (type === PARSED_TYPES.json) return jsonParser(name, warn);
  return type === PARSED_TYPES.auto ? (text) => typedCell(text, decimal) : undefined;
}

function jsonParser(name: string, warn: Warn): (text: string) => Json {
  const onRepeatedKey = (key: string): void =>
    warn('repeated key', `column ${quote(name)}: the key ${quote(key)} is repeated; its last value is kept`);
  const onInfinity = (): void =>
    warn('infinity', `column ${quote(name)}: JSON has no infinity, so it is read as null`);
  // Strict JSON needs no translation, but a failed attempt is costly, so one failure ends the attempts.
  let isStrict = true;
  const parse = (text: string): Json => {
    try {
      return parseJson(isStrict ? text : toStrictJson(text, { onInfinity }), { onRepeatedKey });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      if (!isStrict)
        throw new CastError(`${quote(text)} is neither JSON nor a Python literal: ${error.message}`);
      isStrict = false;
      return parse(text);
    }
  };
  return (text) => (text.trim() === '' ? null : parse(text));
}

/** What a CSV column that held only this cell would be. */
function typedCell(text: string, decimal: DecimalMark | undefined): Json {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  // A plus sign or a leading zero marks a code, such as a telephone number.
  const [, sign, digits, exponent = ''] =
    /^(-?)(?!0\d)([\d.,]+(?: \d[\d,]*)*)(e[-+]?\d+)?$/i.exec(text) ?? [];
  if (digits === undefined || (decimal !== ',' && digits.includes(' '))) return text;
  const isAmbiguous = decimal === undefined && digits.includes(',') && markShownBy(digits) === 'either';
  const plain = isAmbiguous ? undefined : withPoint(digits, decimal ?? '.');
  const number = plain === undefined ? undefined : looseNumber(sign + plain + exponent);
  if (number === undefined) return text;
  return /[.e]/i.test(number) && !Number.isFinite(Number(number)) ? text : new JsonNumber(number);
}
