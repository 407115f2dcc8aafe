import { quote } from '../errors/quote.js';
import { parseExact } from '../frame/exact.js';
import { CastError } from './cast-error.js';

const LOOSE_NUMBER = /^([-+]?)0*(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i;
const GROUPED = {
  '.': /^[-+]?\d{1,3}(?:,\d{3})+(?:\.\d+)?$/,
  ',': /^[-+]?(?:\d{1,3}(?:[. \u00a0\u202f]\d{3})+|\d+)(?:,\d+)?$/,
};

/** A number in JSON's spelling, from text that may have a plus, zeros in front or a bare point. */
export function looseNumber(text: string): string | undefined {
  const [all, sign, whole, fraction, exponent = ''] = LOOSE_NUMBER.exec(text.trim()) ?? [];
  if (all === undefined) return undefined;
  return `${sign === '-' ? sign : ''}${whole || '0'}${fraction === undefined ? '' : `.${fraction || '0'}`}${exponent}`;
}

/** The text with a decimal point and no marks between thousands, if it is a number that has `mark` for its point. */
export function withPoint(spelled: string, mark: '.' | ',' | 'unsure'): string {
  const text = spelled.trim();
  if (mark !== 'unsure' && GROUPED[mark].test(text))
    return text.replace(/[^-+\d]/g, (other) => (other === mark ? '.' : ''));
  const isForeign =
    mark === '.' ? GROUPED[','].test(text) && text.includes(',') : /^[-+]?[\d.,]*\d[.,]\d+$/.test(text);
  if (!isForeign) return text;
  throw new CastError(
    mark === 'unsure'
      ? `${quote(text)} can be read two ways; --decimal . or --decimal , settles it`
      : `${quote(text)} does not have "${mark}" as its decimal mark; --decimal names the mark`,
  );
}

/** Whether a single float holds the number so that it prints with the same digits. */
export function survivesSingle(text: string): boolean {
  const value = Number(text);
  const digits = String(parseExact(text).digits).replace('-', '').length;
  return digits <= 9 && Number(Math.fround(value).toPrecision(digits)) === value;
}
