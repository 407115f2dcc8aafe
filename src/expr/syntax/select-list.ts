import { UsageError } from '../../errors/errors.js';
import { findName, requireName } from '../../frame/names.js';
import { parseExpression } from './parse.js';
import { defaultName } from './print.js';
import { Tokens } from './tokens.js';
import { columnsIn, type Expression, resolved } from './tree.js';

export interface Selection {
  readonly name: string;
  readonly expression: Expression;
}

export type SelectItem = Selection | '*';

const FLAG = '--select';
const aliasedParts = (item: string): (string | undefined)[] =>
  (/\sas\s/i.test(item) && /^(.*\S)\s+as\s+(?:`((?:[^`]|``)*)`|([\p{L}\p{M}\p{N}_]+))$/isu.exec(item)) || [];
/** An item like this, if it is no expression, was meant as a column's name. */
const isNameLike = (item: string): boolean =>
  /^(?!.*\b(?:as|case|and|or|not|is)\b)[\p{L}\p{M}\p{N}_#$?!@&:.][\p{L}\p{M}\p{N}_#$?!@&:.' -]*$/iu.test(
    item,
  );

/** The items of `--select`. Names are tried first, since one may hold spaces, dots or even commas. */
export function parseSelectList(list: string, names: readonly string[]): SelectItem[] {
  const items: SelectItem[] = [];
  const mostCommas = names.reduce((most, name) => Math.max(most, name.split(',').length - 1), 0);
  for (let start = 0; start <= list.length; ) {
    const [item, end] = namedColumn(list, start, names, mostCommas) ?? expressionItem(list, start, names);
    items.push(item);
    start = end + 1;
  }
  return items;
}

function namedColumn(
  list: string,
  start: number,
  names: readonly string[],
  mostCommas: number,
): [SelectItem, number] | undefined {
  const pieces = list.slice(start).split(',', mostCommas + 1);
  for (; pieces.length > 0; pieces.pop()) {
    const text = pieces.join(',');
    const [, aliased, quotedAlias, alias] = aliasedParts(text.trim());
    const whole = names.includes(text) ? names.indexOf(text) : findName(text.trim(), names);
    const name = names[whole < 0 && aliased !== undefined ? findName(aliased, names) : whole];
    const shown = whole < 0 ? (quotedAlias?.replaceAll('``', '`') ?? (alias as string)) : name;
    if (name !== undefined)
      return [{ name: shown, expression: { kind: 'column', name } }, start + text.length];
    if (text.trim() === '*') return ['*', start + text.length];
  }
  return undefined;
}

function expressionItem(list: string, start: number, names: readonly string[]): [Selection, number] {
  const piece = list.slice(start).split(',', 1)[0].trim();
  try {
    const tokens = new Tokens(list, FLAG, start);
    const parsed = parseExpression(tokens);
    const isQuotedAlias = tokens.is('as') && tokens.second.kind === 'text';
    const alias = tokens.accept('as') && (isQuotedAlias ? tokens.take().value : tokens.identifier('a name'));
    if (!tokens.is(',')) tokens.expectEnd('an operator, AS, "," or the end');
    const end = tokens.next.start;
    // A lone constant is far more often a misspelt name, a position, or a name in the wrong quotes.
    if (alias === undefined && columnsIn(parsed).length === 0)
      requireName(list.slice(start, end).trim(), names, FLAG);
    const expression = resolved(parsed, names, FLAG);
    return [{ name: alias ?? defaultName(expression), expression }, end];
  } catch (error) {
    if (error instanceof UsageError && isNameLike(piece)) requireName(piece, names, FLAG);
    throw error;
  }
}
