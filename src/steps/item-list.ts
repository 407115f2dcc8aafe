// Lists such as `id, first name, upper(city) AS town`. A name may hold spaces, dots or even commas, so each item
// is tried as a column's name before it is parsed as an expression.
import { DataError, UsageError } from '../errors/errors.js';
import { excerpt, quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { parseExpression } from '../expr/syntax/parse.js';
import { defaultName } from '../expr/syntax/print.js';
import { Tokens } from '../expr/syntax/tokens.js';
import { columnsIn, type Expression, partsOf, resolved } from '../expr/syntax/tree.js';
import { findName, requireName } from '../frame/names.js';
import { backticked } from '../frame/type-names.js';

export interface NamedExpression {
  readonly name: string;
  readonly expression: Expression;
}

export interface Item extends NamedExpression {
  readonly hasAlias: boolean;
  /** The words that followed it, in lower case. */
  readonly modifiers: readonly string[];
  /** It is `struct.*`, and the expression is the struct. */
  readonly isStructStar?: boolean;
}

/** What a flag's items may be, beyond names and expressions. */
export interface ListSyntax {
  readonly flag: string;
  /** `EXPRESSION AS name` */
  readonly aliases?: boolean;
  /** `*` and `struct.*` */
  readonly stars?: boolean;
  readonly aggregates?: boolean;
  /** Changes an expression before its names are looked up. */
  readonly rewrite?: (parsed: Expression) => Expression;
  /** A whole number is a position among these columns, from 1. */
  readonly ordinals?: readonly string[];
  /** Matches the keywords that may end an item, with the spaces before them. */
  readonly modifiers?: RegExp;
}

export function namedColumn(name: string): NamedExpression {
  return { name, expression: { kind: 'column', name } };
}

/** The items of all the lists, with each column under its exact name. */
export function parseItems(
  lists: readonly string[],
  names: readonly string[],
  syntax: ListSyntax & { stars: true },
): (Item | '*')[];
export function parseItems(lists: readonly string[], names: readonly string[], syntax: ListSyntax): Item[];
export function parseItems(
  lists: readonly string[],
  names: readonly string[],
  syntax: ListSyntax,
): (Item | '*')[] {
  const maxCommas = names.reduce((most, name) => Math.max(most, name.split(',').length - 1), 0);
  const items: (Item | '*')[] = [];
  for (const list of lists) {
    for (let start = 0; start <= list.length; ) {
      const pieces = list.slice(start).split(',', maxCommas + 1);
      const [item, length] = nameItem(pieces, names, syntax) ?? expressionItem(list, start, names, syntax);
      items.push(item);
      start += length + 1;
    }
  }
  return items;
}

/** The longest run of the pieces that is a column's name, and the length of its text. */
function nameItem(
  pieces: readonly string[],
  names: readonly string[],
  syntax: ListSyntax,
): [Item | '*', number] | undefined {
  const lookUp = (text: string): Item | undefined => {
    const name = names[findName(text, names)] ?? names[findName(text.trim(), names)];
    return name === undefined ? undefined : { ...namedColumn(name), hasAlias: false, modifiers: [] };
  };
  const withSuffix = (text: string): Item | undefined => {
    const suffix = syntax.modifiers?.exec(text);
    if (suffix) {
      const item = lookUp(text.slice(0, suffix.index));
      return item && { ...item, modifiers: wordsOf(suffix[0]) };
    }
    const [, aliased, quoted, bare] = syntax.aliases ? splitAlias(text) : [];
    const item = aliased === undefined ? undefined : lookUp(aliased);
    if (item) return { ...item, name: quoted?.replaceAll('``', '`') ?? (bare as string), hasAlias: true };
    const struct = syntax.stars && text.endsWith('.*') ? lookUp(text.slice(0, -2)) : undefined;
    return struct && { ...struct, isStructStar: true };
  };
  for (let count = pieces.length; count > 0; count--) {
    const text = pieces.slice(0, count).join(',');
    const item = lookUp(text) ?? withSuffix(text.trim());
    if (item) return [item, text.length];
    if (syntax.stars && text.trim() === '*') return ['*', text.length];
  }
  return undefined;
}

function expressionItem(
  list: string,
  start: number,
  names: readonly string[],
  syntax: ListSyntax,
): [Item, number] {
  const { flag } = syntax;
  try {
    const tokens = new Tokens(list, flag, start);
    const parsed = parseExpression(tokens, { aggregates: syntax.aggregates });
    const text = list.slice(start, tokens.next.start).trim();
    const isStructStar = syntax.stars && tokens.is('.') && tokens.is('*', tokens.second);
    if (isStructStar) for (const mark of '.*') tokens.expect(mark);
    const alias = syntax.aliases && !isStructStar ? parseAlias(tokens) : undefined;
    const modifiers = parseModifiers(tokens, syntax);
    if (!tokens.is(',')) tokens.expectEnd(`an operator, ${syntax.aliases ? 'AS, ' : ''}"," or the end`);

    const ordinal = syntax.ordinals && /^\d+$/.test(text) ? columnAt(text, syntax.ordinals, flag) : undefined;
    const isConstant =
      columnsIn(parsed).length === 0 && partsOf(parsed).every(({ kind }) => kind !== 'aggregate');
    // A lone constant is far more often a misspelt name, a position, or a name in the wrong quotes.
    if (isConstant && alias === undefined && ordinal === undefined) requireName(text, names, flag);
    const expression =
      ordinal === undefined
        ? resolved(syntax.rewrite?.(parsed) ?? parsed, names, flag)
        : namedColumn(ordinal).expression;
    const item = { name: alias ?? defaultName(expression), expression, hasAlias: alias !== undefined };
    return [{ ...item, modifiers, isStructStar }, tokens.next.start - start];
  } catch (error) {
    const piece = list.slice(start).split(',', 1)[0].trim();
    const name = syntax.modifiers ? piece.replace(syntax.modifiers, '') : piece;
    // After a column's name, a stray word is more likely a misspelt keyword.
    const mayBeKeyword = syntax.modifiers && findName(name.split(' ')[0], names) >= 0;
    if (error instanceof UsageError && isNameLike(name) && !mayBeKeyword) requireName(name, names, flag);
    throw error;
  }
}

function columnAt(position: string, columns: readonly string[], flag: string): string {
  const name: string | undefined = columns[Number(position) - 1];
  if (name !== undefined) return name;
  throw new DataError(`${flag}: no column ${excerpt(position)}; positions count from 1 to ${columns.length}`);
}

/** Matches `name AS alias`, with the alias in backticks or bare. */
function splitAlias(text: string): (string | undefined)[] {
  if (!/\sas\s/i.test(text)) return [];
  return /^(.*\S)\s+as\s+(?:`((?:[^`]|``)*)`|([\p{L}\p{M}\p{N}_]+))$/isu.exec(text) ?? [];
}

function parseAlias(tokens: Tokens): string | undefined {
  if (!tokens.accept('as')) return undefined;
  return tokens.next.kind === 'text' ? tokens.take().value : tokens.identifier('a name');
}

function parseModifiers(tokens: Tokens, { modifiers }: ListSyntax): string[] {
  const rest = tokens.source.slice(tokens.next.start).split(',', 1)[0].trimEnd();
  const words = modifiers?.exec(` ${rest}`)?.index === 0 ? wordsOf(rest) : [];
  for (const word of words) tokens.expect(word);
  return words;
}

function wordsOf(text: string): string[] {
  return text.trim().toLowerCase().split(/\s+/);
}

/** As in Spark, `"name"` is text. That is seldom meant where a column has that name and nothing else is one. */
export function warnOfQuotedNames(
  expression: Expression,
  names: readonly string[],
  flag: string,
  warn: Warn,
): void {
  const isLiteral = ({ kind }: Expression): boolean => kind === 'literal';
  const suspects = partsOf(expression).flatMap((part) =>
    'operands' in part && part.kind !== 'cast' && part.operands.every(isLiteral)
      ? part.operands.slice(0, 1)
      : [],
  );
  for (const suspect of isLiteral(expression) ? [expression] : suspects) {
    const name = defaultName(suspect);
    if (names[findName(name, names)] !== name) continue;
    warn(
      'quoted name',
      `${flag}: ${quote(name)} is a constant here; the column is written ${excerpt(backticked(name))}`,
    );
  }
}

/** An item like this, if it is no expression, was meant as a column's name. */
function isNameLike(item: string): boolean {
  return /^(?!.*\b(?:as|case|and|or|not|is)\b)[\p{L}\p{M}\p{N}_#$?!@&:.][\p{L}\p{M}\p{N}_#$?!@&:.' -]*$/iu.test(
    item,
  );
}
