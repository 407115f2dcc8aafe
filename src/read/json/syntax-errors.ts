import { DataError } from '../../errors/errors.js';
import { TOO_DEEP, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import { Stop } from '../../wasm/json-codes.js';

const EXPECTED = new Map<Stop, string>([
  [Stop.ExpectedValue, 'a JSON value'],
  [Stop.ExpectedKey, 'a key in double quotes'],
  [Stop.ExpectedColon, '":"'],
  [Stop.ExpectedCommaOrBracket, '"," or "]"'],
  [Stop.ExpectedCommaOrBrace, '"," or "}"'],
  [Stop.ExpectedQuote, 'a closing quote'],
  [Stop.ExpectedEscape, 'an escape that JSON has'],
  [Stop.ExpectedDigit, 'a digit'],
  [Stop.ExpectedEnd, 'the end of the input'],
  [Stop.ExpectedRecord, 'an object, like the rows before it'],
  [Stop.ExpectedTuple, 'an array, like the rows before it'],
]);

const JSON5 = '--from json5 reads that';
const PYTHON = "this looks like Python's notation, which --from python reads";

/** A likely cause, for the text at the error and, where they matter, the reasons why the scan stopped there. */
const LIKELY_CAUSES: readonly [text: RegExp, cause: string, stops?: readonly Stop[]][] = [
  [/^$/, 'the input is cut short'],
  [/^```/, 'remove the code fence around the JSON'],
  [/^(?:\/[/*]|#)/, `JSON has no comments, but ${JSON5}`],
  [
    /^[\]}]/,
    `if there is a trailing comma, ${JSON5}`,
    [Stop.ExpectedValue, Stop.ExpectedKey, Stop.ExpectedRecord, Stop.ExpectedTuple],
  ],
  [
    /^[\]}]/,
    'there may be a bracket of the wrong kind',
    [Stop.ExpectedCommaOrBracket, Stop.ExpectedCommaOrBrace],
  ],
  [/^[x'0v\r\n]/, `JSON lacks this escape, but ${JSON5}`, [Stop.ExpectedEscape]],
  [/^'/, 'JSON has no single quotes, but --from python or --from json5 reads them'],
  [/^(?:\(|[ubr]{1,2}['"]|(?:None|True|False|nan|NaT|-?inf)\b|<NA>|set\(\))/, PYTHON],
  [/^[-+.\w$\x80-\uffff]+\s*(?::|$)/, `if the key has no quotes, ${JSON5}`, [Stop.ExpectedKey]],
  [/^(?:\+[\d.IN]|-?\.\d)/, `JSON lacks this form of number, but ${JSON5}`, [Stop.ExpectedValue]],
  [/^(?:[xX][\da-fA-F]|_\d)/, `JSON lacks this form of number, but ${JSON5}`],
  [/^[\s,\]}]/, `if the number ends with its point, ${JSON5}`, [Stop.ExpectedDigit]],
];

/** The error for a scan that stopped at `place`. `rest` is the text from there on. */
export function syntaxError(stop: Stop, place: string, rest: Buffer): DataError {
  if (stop === Stop.TooDeep) return new DataError(`${place}: ${TOO_DEEP}`);
  if (stop === Stop.TooManyColumns) return tooManyColumns(place);
  if (stop === Stop.KeysTooLong)
    return new DataError(`${place}: the column names take more than the limit of 16 MiB`);
  const text = rest.toString('utf8', 0, 24);
  const cause = LIKELY_CAUSES.find(
    ([pattern, , stops]) => pattern.test(text) && (stops?.includes(stop) ?? true),
  )?.[1];
  const found = text === '' ? 'the end' : quote(text.split(/(?<=.)[\r\n]/s)[0]);
  return new DataError(
    `${place}: expected ${EXPECTED.get(stop)}, found ${found}${cause ? `; ${cause}` : ''}`,
  );
}
