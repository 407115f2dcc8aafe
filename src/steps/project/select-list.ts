import { DataError, UsageError } from '../../errors/errors.js';
import { excerpt, quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { computation } from '../../expr/evaluate/bind.js';
import { typeName } from '../../frame/type-names.js';
import type { Field } from '../../frame/types.js';
import { type Item, type NamedExpression, namedColumn, parseItems, warnOfQuotedNames } from '../item-list.js';
import { type Columns, dataNames } from '../step.js';

const FLAG = '--select';

export interface Selection extends NamedExpression {
  /** It was asked for by name, and not by a star. */
  readonly isListed?: boolean;
}

/** Whether the lists may hold `struct.*`, whose columns only the types can tell. */
export function hasStructStar(lists: readonly string[]): boolean {
  return lists.some((list) => /\.\s*\*\s*(?:,|$)/.test(list));
}

/**
 * The columns that `--select` gives, by name. `*` adds those that are not there yet, and an item after it that has
 * one of their names takes that place. Without the input's fields, `struct.*` gives no columns.
 */
export function selectionsOf(lists: readonly string[], input: Columns, warn: Warn): Map<string, Selection> {
  const selections = new Map<string, Selection>();
  // Text in single quotes, as in `'age' AS metric`, is meant as a constant even if a column has that name.
  const inDoubleQuotes = new Set(lists.flatMap((list) => list.match(/"[^"]*"/g) ?? []));
  const doubleQuoted = input.names.filter((name) => inDoubleQuotes.has(`"${name}"`));
  for (const item of parseItems(lists, input.names, { flag: FLAG, aliases: true, stars: true })) {
    if (item === '*') {
      for (const name of dataNames(input)) if (!selections.has(name)) selections.set(name, namedColumn(name));
    } else if (item.isStructStar) {
      for (const field of input.fields ? structFields(item, input.fields) : []) {
        if (selections.has(field.name)) throw structClash(field.name, item);
        selections.set(field.name, field);
      }
    } else {
      const earlier = selections.get(item.name);
      if (earlier?.isListed)
        throw new UsageError(`${FLAG}: ${quote(item.name)} is there twice; AS gives one another name`);
      warnOfQuotedNames(item.expression, doubleQuoted, FLAG, warn);
      selections.set(item.name, { name: item.name, expression: item.expression, isListed: true });
    }
  }
  return selections;
}

function structFields({ name, expression }: Item, fields: readonly Field[]): Selection[] {
  const { type } = computation(expression, fields, FLAG);
  if (type.kind === 'null') return [];
  if (type.kind !== 'struct') {
    const hint = type.kind === 'list' ? '; --explode gives a row for each item' : '';
    throw new DataError(
      `${FLAG}: .* needs a struct, but ${quote(name)} is ${excerpt(typeName(type))}${hint}`,
    );
  }
  return type.fields.map((field) => ({
    name: field.name,
    expression: { kind: 'field', name: field.name, operands: [expression] },
    isListed: true,
  }));
}

function structClash(name: string, struct: Item): DataError {
  return new DataError(
    `${FLAG}: the column ${quote(name)} and the field ${quote(`${struct.name}.${name}`)} would have one name; AS gives one another name`,
  );
}
