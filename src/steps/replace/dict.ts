// The rules that are a dict, a dict of dicts, or an array of pairs.
import { parseJson } from '../../json/parse.js';
import { RelaxedSyntaxError } from '../../json/relaxed.js';
import type { Json } from '../../json/tree.js';
import { bareValue, type Fault, type Pair, parseRelaxed, soughtLiteral } from './pairs.js';

interface DictRule {
  readonly columns?: readonly string[];
  readonly pairs: readonly Pair[];
}

export function dictRules(text: string, columns: readonly string[] | undefined, fault: Fault): DictRule[] {
  // A parsed object has only text for keys, so each key without quotes gets a stand-in that leads back to its JSON.
  const unquoted = new Map<string, string>();
  const dict = parseDict(text, fault, (json) => {
    unquoted.set(`\0${json}`, json);
    return `\0${json}`;
  });
  const restored = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(restored);
    if (!(value instanceof Map)) return value;
    return new Map(Array.from(value, ([key, item]) => [nameOf(key), restored(item)]));
  };
  const nameOf = (key: string): string => {
    const json = unquoted.get(key);
    return json?.startsWith('"') ? JSON.parse(json) : (json ?? key);
  };
  const pairsOf = (own: ReadonlyMap<string, Json>): Pair[] =>
    Array.from(own).flatMap(([key, value]) => {
      const json = unquoted.get(key);
      const sought =
        json === undefined
          ? readingsOf(key).map((from) => ({ value: from }))
          : [soughtLiteral(parseJson(json))];
      return sought.map((from) => ({ from, to: { value: restored(value) } }));
    });

  if (Array.isArray(dict) && dict.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    const pairs = (restored(dict) as Json[][]).map(([from, to]) => ({
      from: { value: from },
      to: { value: to },
    }));
    return [{ columns, pairs }];
  }
  if (!(dict instanceof Map)) throw fault('expected an object, or an array of pairs');
  const innerCount = [...dict.values()].filter((value) => value instanceof Map).length;
  if (columns || innerCount === 0) return [{ columns, pairs: pairsOf(dict) }];
  if (innerCount < dict.size) throw fault('either every value is a dict for one column, or none is');
  return Array.from(dict, ([key, own]) => ({
    columns: [nameOf(key)],
    pairs: pairsOf(own as Map<string, Json>),
  }));
}

function parseDict(text: string, fault: Fault, unquotedKey: (json: string) => string): Json {
  try {
    return parseRelaxed(text, fault, unquotedKey);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const line = error instanceof RelaxedSyntaxError && text.includes('\n') ? `line ${error.line}: ` : '';
    throw fault(line + error.message);
  }
}

/** JSON can write a key only as text, so a key in quotes also stands for the number or the boolean that it spells. */
function readingsOf(key: string): Json[] {
  const spelled = bareValue(key) ?? key;
  return spelled === key ? [key] : [key, spelled];
}
