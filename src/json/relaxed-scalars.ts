// The numbers, words and string escapes of JSON5 and of Python's literals.
import { JSON_NUMBER } from './tree.js';

const DIGITS = String.raw`\d+(?:_\d+)*`;
const DECIMAL = new RegExp(`^(?=\\.?\\d)(${DIGITS})?(?:(\\.)(${DIGITS})?)?(e[-+]?${DIGITS})?$`, 'i');
/** The length is bounded because converting to decimal takes more than linear time. */
const OTHER_RADIX = /^0(?:x[\da-f]{1,10000}|o[0-7]{1,10000}|b[01]{1,10000})$/i;
const WORDS = new Map([
  ['true', 'true'],
  ['True', 'true'],
  ['false', 'false'],
  ['False', 'false'],
  ...['null', 'None', 'NaT', '<NA>'].map((word): [string, string] => [word, 'null']),
]);

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|\r\n|.)/gs;
/** In a bytes literal, `\u` and `\U` are ordinary characters. */
const BYTES_ESCAPE = /\\(?:x[\da-fA-F]{2}|[0-7]{1,3}|\r\n|[^uUN])/g;
const SHORT_ESCAPES = new Map([
  ...Object.entries({ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }),
  ...['\\', '/', '"', "'"].map((mark): [string, string] => [mark, mark]),
  ...['\n', '\r', '\r\n', '\u2028', '\u2029'].map((lineEnd): [string, string] => [lineEnd, '']),
]);
const MAX_CODE_POINT = 0x10ffff;

/** A number or a keyword as JSON, with all its digits. An infinity is `Infinity` or `-Infinity`. */
export function wordAsJson(word: string): string | undefined {
  if (JSON_NUMBER.test(word)) return word;
  const keyword = WORDS.get(word);
  if (keyword !== undefined) return keyword;

  const sign = word.startsWith('-') ? '-' : '';
  const unsigned = word.replace(/^[-+]/, '');
  if (unsigned === 'nan' || unsigned === 'NaN') return 'null';
  if (unsigned === 'inf' || unsigned === 'Infinity') return `${sign}Infinity`;
  const plain = unsigned.replaceAll('_', '');
  if (OTHER_RADIX.test(plain)) return sign + BigInt(plain);

  const match = DECIMAL.exec(unsigned);
  if (!match) return undefined;
  const [, whole = '0', point, fraction = '0', exponent = ''] = match;
  const json = `${sign}${whole}${point ? `.${fraction}` : ''}${exponent}`.replaceAll('_', '');
  // This refuses leading zeros, which may mean octal, or a code that should have been quoted.
  return JSON_NUMBER.test(json) ? json : undefined;
}

/**
 * Decodes the escapes between a string's quotes. As in Python, an unknown escape keeps its backslash.
 * `refuse` gets one that is malformed, or that names its character as `\N{…}` does.
 */
export function unescaped(body: string, isBytes: boolean, refuse: (offset: number) => Error): string {
  return body.replace(isBytes ? BYTES_ESCAPE : ESCAPE, (sequence: string, offset: number) => {
    const rest = sequence.slice(1);
    if (/^[0-7]/.test(rest)) return String.fromCharCode(Number.parseInt(rest, 8));
    if (rest === 'N' && body[offset + 2] === '{') throw refuse(offset);
    if (!/^[xuU]/.test(rest)) return SHORT_ESCAPES.get(rest) ?? sequence;
    const code = Number.parseInt(rest.slice(1), 16);
    if (!(code <= MAX_CODE_POINT)) throw refuse(offset);
    return String.fromCodePoint(code);
  });
}
