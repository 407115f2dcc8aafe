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

const LIKELY_CAUSES: readonly [RegExp, string][] = [
  [/^$/, 'the input is cut short'],
  [/^[\]}]/, 'there may be a comma too many, or a bracket of the wrong kind'],
  [/^```/, 'remove the code fence around the JSON'],
  [/^\/[/*]/, 'JSON has no comments'],
  [/^(?:'|None|True|False)/, "this looks like Python's own notation, which json.dumps turns into JSON"],
];

/** `rest` is the text from the fault on. */
export function syntaxFault(stop: Stop, place: string, rest: Buffer): DataError {
  if (stop === Stop.TooDeep) return new DataError(`${place}: ${TOO_DEEP}`);
  if (stop === Stop.TooManyColumns) return tooManyColumns(place);
  if (stop === Stop.KeysTooLong)
    return new DataError(`${place}: the column names take more than the limit of 16 MiB`);
  const text = rest.toString('utf8', 0, 24);
  const cause = LIKELY_CAUSES.find(([pattern]) => pattern.test(text))?.[1];
  const found = text === '' ? 'the end' : quote(text.split(/(?<=.)[\r\n]/s)[0]);
  return new DataError(
    `${place}: expected ${EXPECTED.get(stop)}, found ${found}${cause ? `; ${cause}` : ''}`,
  );
}
