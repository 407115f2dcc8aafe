// Callers without a type checker get a UsageError, and never an option that is ignored or an empty table.
import { UsageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import type { Option } from '../options/option.js';

/** The JavaScript type that an option takes, in the words of an error. */
type TypeName =
  | 'a string'
  | 'a number'
  | 'a string or a number'
  | 'a boolean'
  | 'a function'
  | 'an array of strings'
  | 'anything';
export type OptionTypes = Readonly<Record<string, TypeName>>;

export function typesOf(table: Readonly<Record<string, Option>>, names = Object.keys(table)): OptionTypes {
  const typeOf = ({ value, repeats, maxCount }: Option): TypeName =>
    repeats ? 'an array of strings' : maxCount !== undefined ? 'a number' : value ? 'a string' : 'a boolean';
  return Object.fromEntries(names.map((name) => [name, typeOf(table[name])]));
}

export function checkOptionTypes(caller: string, options: unknown, types: OptionTypes): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new UsageError(`${caller} takes its options as an object`);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(types, name))
      throw new UsageError(`${caller} has no option ${quote(name)}; it has ${Object.keys(types).join(', ')}`);
    const type = types[name];
    const isRight =
      type === 'an array of strings' ? areStrings(value) : type.split(' or ').includes(`a ${typeof value}`);
    if (!isRight && value !== undefined && type !== 'anything')
      throw new UsageError(`${caller}: ${name} takes ${type}`);
  }
}

export function checkStrings(caller: string, values: readonly unknown[]): readonly string[] {
  if (values.length > 0 && areStrings(values)) return values;
  throw new UsageError(`${caller} takes strings`);
}

function areStrings(values: unknown): values is string[] {
  return Array.isArray(values) && Array.from(values).every((value) => typeof value === 'string');
}
