import { DataError, UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { parseJson } from '../../json/parse.js';
import { JSON_NUMBER, type Json, JsonNumber } from '../../json/tree.js';

export interface Literal {
  readonly value: Json;
  /** As it was typed, if it had no quotes. In a rule for named text columns it is that text. */
  readonly bare?: string;
}

export interface Pair {
  readonly from: Literal;
  readonly to: Literal;
}

export interface Rule {
  /** As it was typed, for messages. */
  readonly source: string;
  /** Undefined for every column but the index. */
  readonly columns?: readonly string[];
  readonly pairs: readonly Pair[];
  /** A null replacement empties each cell that matches. */
  readonly pattern?: { readonly regExp: RegExp; readonly to: string | null };
}

const QUOTED = String.raw`"(?:[^"]|"")*"|'(?:[^']|'')*'|\x60(?:[^\x60]|\x60\x60)*\x60`;
const COLUMN_LIST = new RegExp(
  String.raw`^(?![/{@]|\[\[)((?:\s*(?:${QUOTED})\s*|[^,:="'\x60][^,:=]*)(?:,(?:\s*(?:${QUOTED})\s*|[^,:="'\x60][^,:=]*))*):`,
);
const ITEM = new RegExp(String.raw`\s*(${QUOTED})\s*(?=[,=]|$)|[^,=]*`, 'y');
const PATTERN = /^\/((?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+)\/([a-z]*)=(.*)$/s;
const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** What one `--replace` says. A dict with a dict for each column is several rules. */
export function parseRules(source: string, readFile: (path: string) => string): Rule[] {
  const fault = (what: string): UsageError => new UsageError(`--replace ${quote(source)}: ${what}`);
  const [prefix = '', list] = COLUMN_LIST.exec(source) ?? [];
  const columns =
    list === undefined ? undefined : splitItems(list).map((side) => side.map(({ text }) => text))[0];
  const body = source.slice(prefix.length);

  if (/^(?:@|\{|\[\[.*\]\]$|\[\]$)/s.test(body)) {
    const isFile = body.startsWith('@');
    const badDict = (what: string): Error => (isFile ? new DataError(fault(what).message) : fault(what));
    try {
      return dictRules(source, columns, parseJson(isFile ? readFile(body.slice(1)) : body), badDict);
    } catch (error) {
      throw error instanceof SyntaxError ? badDict(error.message) : error;
    }
  }
  if (body.startsWith('/')) return [{ source, columns, pairs: [], pattern: parsePattern(body, fault) }];

  const sides = splitItems(body);
  if (sides.length !== 2) {
    throw fault(
      sides.length < 2
        ? 'a rule is OLD=NEW'
        : 'a rule has one "="; repeat --replace for several, or quote a value that holds one',
    );
  }
  const unclosed = sides.flat().find(({ text, isQuoted }) => !isQuoted && /^["']/.test(text));
  if (unclosed) throw fault(`the quote of ${quote(unclosed.text)} is not closed at the end of the value`);
  const [from, to] = sides.map((side) =>
    side.map(
      ({ text, isQuoted }): Literal => (isQuoted ? { value: text } : { value: bareValue(text), bare: text }),
    ),
  );
  if (to.length !== 1 && to.length !== from.length) {
    throw fault(
      `the lists have ${from.length} and ${to.length} values, and must be equally long; quote a value that holds a comma`,
    );
  }
  return [{ source, columns, pairs: from.map((literal, at) => ({ from: literal, to: to[at] ?? to[0] })) }];
}

/** The lists between the `=` signs. */
function splitItems(text: string): { text: string; isQuoted: boolean }[][] {
  const sides: { text: string; isQuoted: boolean }[][] = [[]];
  for (let at = 0; at <= text.length; at++) {
    ITEM.lastIndex = at;
    const [all, quoted] = ITEM.exec(text) as RegExpExecArray;
    sides[sides.length - 1].push({
      text: quoted ? withoutQuotes(quoted) : all.trim(),
      isQuoted: quoted !== undefined,
    });
    at += all.length;
    if (text[at] === '=') sides.push([]);
  }
  return sides;
}

function withoutQuotes(quoted: string): string {
  return quoted.slice(1, -1).replaceAll(quoted[0] + quoted[0], quoted[0]);
}

function bareValue(text: string): Json {
  if (JSON_NUMBER.test(text)) return new JsonNumber(text);
  return WORDS.has(text) ? (WORDS.get(text) as Json) : text;
}

function parsePattern(body: string, fault: (what: string) => Error): Rule['pattern'] {
  const [, source, flags, replacement] = PATTERN.exec(body) ?? [];
  if (source === undefined || !/^[gimsu]*$/.test(flags)) {
    throw fault(
      'a pattern is /REGEX/FLAGS=NEW, with flags among i, m and s; quote a value that starts with a slash',
    );
  }
  const to =
    replacement === 'null'
      ? null
      : /^(["']).*\1$/s.test(replacement)
        ? withoutQuotes(replacement)
        : replacement;
  const compile = (more: string): RegExp => new RegExp(source, [...new Set(flags + more)].join(''));
  try {
    // With the u flag an emoji is one character, but needless escapes such as `\-` are errors.
    return { regExp: compile('gu'), to };
  } catch {
    try {
      return { regExp: compile('g'), to };
    } catch (error) {
      throw fault(`the pattern is not valid: ${(error as Error).message.split(': ').at(-1)}`);
    }
  }
}

function dictRules(
  source: string,
  columns: readonly string[] | undefined,
  dict: Json,
  fault: (what: string) => Error,
): Rule[] {
  if (Array.isArray(dict) && dict.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    return [
      {
        source,
        columns,
        pairs: (dict as Json[][]).map(([from, to]) => ({ from: { value: from }, to: { value: to } })),
      },
    ];
  }
  if (!(dict instanceof Map)) throw fault('expected an object, or an array of pairs');
  const inner = [...dict.values()].filter((value) => value instanceof Map).length;
  if (columns || inner === 0) return [{ source, columns, pairs: dictPairs(dict) }];
  if (inner < dict.size) throw fault('either every value is a dict for one column, or none is');
  return Array.from(dict, ([name, own]) => ({
    source,
    columns: [name],
    pairs: dictPairs(own as Map<string, Json>),
  }));
}

/** A key of JSON is always text, so it also stands for the number or the boolean that it spells. */
function dictPairs(dict: ReadonlyMap<string, Json>): Pair[] {
  return Array.from(dict).flatMap(([key, value]) => {
    const spelled = bareValue(key) ?? key;
    return (spelled === key ? [key] : [key, spelled]).map((from) => ({
      from: { value: from },
      to: { value },
    }));
  });
}
