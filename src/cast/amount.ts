/** A number as a statement or a spreadsheet shows it, such as `$1,234.50`, `(12.50)` or `5,00- €`. */
export interface Amount {
  /** The digits with their marks, but with no sign. */
  readonly digits: string;
  readonly isNegative: boolean;
  readonly currency?: string;
  /** It has no currency, no parentheses and no sign after it. */
  readonly isPlain: boolean;
}

/** A point after a letter ends an abbreviation, so `Rs.500` is five hundred. */
const DIGITS = /^([^\d.,]*(?:(?<=[A-Za-z])\.[^\d.,]*)?)([.,]?\d(?:[\d.,'\u2019 \u00a0\u202f]*\d)?\.?)(\D*)$/;
const SIGNS = /[-+\u2212()]/g;
/** The signs and parentheses that may stand around the digits, which `0` stands for. */
const POSITIVE = new Set(['0', '+0', '0+']);
const NEGATIVE = new Set(['-0', '0-', '(0)']);

let currencyCodes: ReadonlySet<string> | undefined;

export function parseAmount(text: string): Amount | undefined {
  const [, before, digits, after] = DIGITS.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const signsOf = (affix: string): string => (affix.match(SIGNS) ?? []).join('').replaceAll('−', '-');
  const signs = `${signsOf(before)}0${signsOf(after)}`;
  if (!POSITIVE.has(signs) && !NEGATIVE.has(signs)) return undefined;

  const [prefix, suffix] = [before, after].map((affix) => affix.replace(SIGNS, ' ').trim());
  if (![prefix, suffix].every((word) => word === '' || isCurrency(word))) return undefined;
  // In `$5 CAD` the code says which dollar it is, but `$5 €` has two currencies.
  if (prefix && suffix && !(isSymbol(prefix) && !isSymbol(suffix))) return undefined;
  const currency = suffix || prefix || undefined;
  return { digits, isNegative: NEGATIVE.has(signs), currency, isPlain: !currency && signs.endsWith('0') };
}

function isCurrency(word: string): boolean {
  if (isSymbol(word)) return true;
  currencyCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return currencyCodes.has(word);
}

/** A currency sign, with the letters of a country before it as in `R$`, or a common abbreviation. */
function isSymbol(word: string): boolean {
  return /^(?:[A-Z]{0,3}\p{Sc}|kr\.?|zł|Kč|Ft|lei|Rs\.?|Rp\.?|RM|Fr\.?|руб\.?|лв\.?|円|元|원)$/u.test(word);
}
