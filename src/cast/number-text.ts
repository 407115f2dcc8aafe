import { parseExact } from '../frame/exact.js';

export type DecimalMark = '.' | ',';

const LOOSE_NUMBER = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i;
/** Digits with each decimal mark. They may be grouped in threes, or in twos and a last three as in India. */
const WRITTEN_WITH = {
  '.': /^(?:\d*|[1-9]\d{0,2}([,'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}([.'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*)(?:,\d+)?$/,
};

/** A JSON number, from text that may have a plus, leading zeros or a point with no digit on one side. */
export function looseNumber(text: string): string | undefined {
  const [all, sign, whole, fraction, exponent = ''] = LOOSE_NUMBER.exec(text.trim()) ?? [];
  if (all === undefined) return undefined;
  const point = fraction === undefined ? '' : `.${fraction || '0'}`;
  return `${sign === '-' ? sign : ''}${whole.replace(/^0+/, '') || '0'}${point}${exponent}`;
}

/** The decimal mark that unsigned digits must have: `either` for `1,234`, `none` for `12`, undefined for `1,2,3`. */
export function markShownBy(digits: string): DecimalMark | 'either' | 'none' | undefined {
  const [suitsPoint, suitsComma] = [WRITTEN_WITH['.'].test(digits), WRITTEN_WITH[','].test(digits)];
  if (suitsPoint && suitsComma) return /[.,]/.test(digits) ? 'either' : 'none';
  if (suitsPoint) return '.';
  return suitsComma ? ',' : undefined;
}

/** Unsigned digits with a decimal point and no grouping, or undefined if `mark` cannot be their decimal mark. */
export function withPoint(digits: string, mark: DecimalMark): string | undefined {
  if (!WRITTEN_WITH[mark].test(digits)) return undefined;
  return digits.replace(/\D/g, (other) => (other === mark ? '.' : ''));
}

/** Whether a 32-bit float holds the number so that it prints with the same digits. */
export function survivesSingle(text: string): boolean {
  const value = Number(text);
  const digits = String(parseExact(text).digits).replace('-', '').length;
  return digits <= 9 && Number(Math.fround(value).toPrecision(digits)) === value;
}
