// The rules of the form OLD=NEW, where each side is a value or a list of them.
import { quote } from '../../errors/quote.js';
import { parseJson } from '../../json/parse.js';
import { toStrictJson } from '../../json/relaxed.js';
import { JSON_NUMBER, type Json, JsonNumber, jsonText } from '../../json/tree.js';

export interface Literal {
  readonly value: Json;
  /** Its text, if it had no quotes. In a rule that names a text column, it stands for that text. */
  readonly bare?: string;
}

export interface Pair {
  readonly from: Literal;
  readonly to: Literal;
}

interface Item {
  readonly text: string;
  readonly isQuoted: boolean;
}

export type Fault = (what: string) => Error;

export const QUOTED = String.raw`"(?:[^"]|"")*"|'(?:[^']|'')*'|\x60(?:[^\x60]|\x60\x60)*\x60`;
const ITEM = new RegExp(String.raw`\s*(${QUOTED})\s*(?=[,=]|$)|[^,=]*`, 'y');
const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const INSIDE = String.raw`(?:${STRING}|[^,'"[\]()=])*`;
/** A list needs a comma, so that `[x]` and `(none)` stay the text that they are in many files. */
const LIST = String.raw`\s*(\[${INSIDE}(?:,${INSIDE})+\]|\(${INSIDE}(?:,${INSIDE})+\))\s*`;
export const LIST_THEN_EQUALS = new RegExp(`^${LIST}=`, 's');
const ONLY_LIST = new RegExp(`^${LIST}$`, 's');
const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
/** These count only in a rule that has a list, since that is written as in Python. */
const PYTHON_WORDS = new Map<string, Json>([
  ['True', true],
  ['False', false],
  ...['None', 'np.nan', 'pd.NA'].map((word): [string, Json] => [word, null]),
]);

export function parsePairs(body: string, fault: Fault): Pair[] {
  const [head, fromList] = LIST_THEN_EQUALS.exec(body) ?? [];
  const left = splitItems(body);
  const equals = head === undefined ? left.end : head.length - 1;
  if (equals === body.length) throw fault('a rule is OLD=NEW');
  const rest = body.slice(equals + 1);
  const toList = ONLY_LIST.exec(rest)?.[1];
  const right = splitItems(rest);
  if (toList === undefined && right.end < rest.length)
    throw fault('a rule has one "="; repeat --replace for several, or quote a value that holds one');

  const from =
    fromList === undefined ? literalsOf(left.items, false, fault) : listLiterals(fromList, true, fault);
  const to =
    toList === undefined
      ? literalsOf(right.items, fromList !== undefined, fault)
      : listLiterals(toList, false, fault);
  const isShortList = fromList !== undefined && /^\s*\[.*\]\s*$/s.test(rest);
  if ((to.length !== 1 || isShortList) && to.length !== from.length) {
    throw fault(
      `the lists have ${from.length} and ${to.length} values, and must be equally long; quote a value that holds a comma`,
    );
  }
  return from.map((literal, at) => ({ from: literal, to: to[at] ?? to[0] }));
}

/** The items up to the first `=` outside quotes, and the position of that, or else the length of the text. */
export function splitItems(text: string): { items: Item[]; end: number } {
  const items: Item[] = [];
  for (let at = 0; ; at++) {
    ITEM.lastIndex = at;
    const [all, quoted] = ITEM.exec(text) as RegExpExecArray;
    items.push({ text: quoted ? withoutQuotes(quoted) : all.trim(), isQuoted: quoted !== undefined });
    at += all.length;
    if (text[at] !== ',') return { items, end: at };
  }
}

export function withoutQuotes(quoted: string): string {
  return quoted.slice(1, -1).replaceAll(quoted[0] + quoted[0], quoted[0]);
}

/** The number, boolean or null that JSON would read the text as, or else the text. */
export function bareValue(text: string): Json {
  if (JSON_NUMBER.test(text)) return new JsonNumber(text);
  return WORDS.has(text) ? (WORDS.get(text) as Json) : text;
}

/** A value to look for. In a named text column, a number or a boolean matches the text that spells it. */
export function soughtLiteral(value: Json): Literal {
  return value instanceof JsonNumber || typeof value === 'boolean'
    ? { value, bare: jsonText(value) }
    : { value };
}

/** Parses JSON5 or a Python literal. Throws a SyntaxError. */
export function parseRelaxed(text: string, fault: Fault, unquotedKey?: (json: string) => string): Json {
  const onInfinity = (): never => {
    throw fault('infinity can be neither matched nor written, since JSON lacks it');
  };
  return parseJson(toStrictJson(text, { onInfinity, unquotedKey }));
}

function literalsOf(items: readonly Item[], isPython: boolean, fault: Fault): Literal[] {
  return items.map(({ text, isQuoted }) => {
    if (isQuoted) return { value: text };
    if (/^["']/.test(text)) throw fault(`the quote of ${quote(text)} is not closed at the end of the value`);
    return isPython && PYTHON_WORDS.has(text)
      ? { value: PYTHON_WORDS.get(text) as Json }
      : { value: bareValue(text), bare: text };
  });
}

function listLiterals(list: string, isSought: boolean, fault: Fault): Literal[] {
  try {
    const values = parseRelaxed(list, fault) as Json[];
    return values.map((value) => (isSought ? soughtLiteral(value) : { value }));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // Words without quotes, as in `[yes,no]`, are read as they would be without the brackets.
    return literalsOf(splitItems(list.slice(1, -1)).items, true, fault);
  }
}
