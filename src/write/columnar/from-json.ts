// The readers of text formats keep each value as JSON text. Arrow and Parquet need the value itself.
import { quickDoubles } from '../../compute/doubles.js';
import { columnOf } from '../../frame/build.js';
import { asBuffer, type Column, isNull, type JsonColumn, spanTexts } from '../../frame/column.js';
import { SAFE_DIGITS, survivesDouble } from '../../frame/exact.js';
import { copyColumn } from '../../frame/take.js';
import { isExact, someLeaf } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';

const BACKSLASH = 0x5c;
const LETTER_T = 0x74;
/** Matches a string, so as to pass over it, or a number that is so long or large that a double might not hold it. */
const STRING_OR_RISKY_NUMBER = /"(?:[^"\\]+|\\.)*"|-?[\d.]+[eE][-+]?\d+|-?[\d.]{16,}/g;

/** Takes the text of a number whose digits a double does not keep. */
type OnLostDigits = (text: string) => void;

export function fromJsonColumn(column: JsonColumn, onLostDigits: OnLostDigits | undefined): Column {
  const typed = typedColumn(column, onLostDigits);
  if (typed) return typed;
  if (onLostDigits && someLeaf(column.type, ({ kind }) => kind === 'float')) {
    const tokens = spanTexts(column).flatMap((text) => text?.match(STRING_OR_RISKY_NUMBER) ?? []);
    const lost = tokens.find((token) => token[0] !== '"' && !survivesDouble(token));
    if (lost) onLostDigits(lost);
  }
  return columnOf(column.type, valuesOf(column));
}

/** Converts the common cases without an object for each row. It returns undefined for the others. */
function typedColumn(column: JsonColumn, onLostDigits: OnLostDigits | undefined): Column | undefined {
  const { type, length, valid } = column;
  const rows = { layout: 'fixed', type, length, valid } as const;
  if (type.kind === 'string') return unquoted(column);
  if (type.kind === 'boolean') return { ...rows, values: booleansOf(column) };
  if (type.kind === 'float' && type.bits === 64) return { ...rows, values: doublesOf(column, onLostDigits) };
  const counts = isExact(type) ? quickDoubles(column) : undefined;
  return counts && !counts.includes(Number.NaN) ? { ...rows, values: counts } : undefined;
}

/** Undefined if some string has an escape. */
function unquoted(column: JsonColumn): Column | undefined {
  const [starts, ends] = [column.starts.slice(), column.ends.slice()];
  for (let row = 0; row < column.length; row++) {
    starts[row]++;
    ends[row]--;
  }
  const text = copyColumn({ ...column, layout: 'bytes', starts, ends });
  return text.layout === 'bytes' && !asBuffer(text.bytes).includes(BACKSLASH) ? text : undefined;
}

function booleansOf({ bytes, starts, length }: JsonColumn): Uint8Array {
  const booleans = new Uint8Array(length);
  for (let row = 0; row < length; row++) booleans[row] = Number(bytes[starts[row]] === LETTER_T);
  return booleans;
}

function doublesOf(column: JsonColumn, onLostDigits: OnLostDigits | undefined): Float64Array {
  const { starts, ends } = column;
  const bytes = asBuffer(column.bytes);
  const doubles = quickDoubles(column);
  for (let row = 0; row < doubles.length; row++) {
    const isShort = ends[row] - starts[row] <= SAFE_DIGITS && !Number.isNaN(doubles[row]);
    if (isShort || isNull(column, row)) continue;
    const text = bytes.toString('latin1', starts[row], ends[row]);
    doubles[row] = Number(text);
    if (onLostDigits && String(doubles[row]) !== text && !survivesDouble(text)) onLostDigits(text);
  }
  return doubles;
}
