// Callers without a type checker get an error, and not an option that is ignored or an empty table.
import { UsageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

/** For each option, what it takes. */
export type OptionKinds<Options> = Record<
  keyof Options,
  'string' | 'number' | 'boolean' | 'function' | 'array' | 'unchecked'
>;

export function checkOptions<Options extends object>(
  caller: string,
  options: Options,
  kinds: OptionKinds<Options>,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name))
      throw new UsageError(`${caller} has no option ${quote(name)}; it has ${Object.keys(kinds).join(', ')}`);
    const kind = kinds[name as keyof Options];
    const isRight =
      value === undefined || kind === 'unchecked' || kind === (Array.isArray(value) ? 'array' : typeof value);
    if (!isRight) throw new UsageError(`${caller}: ${name} takes ${kind === 'array' ? 'an' : 'a'} ${kind}`);
  }
}

export function checkTexts(caller: string, texts: readonly unknown[]): void {
  if (texts.length === 0 || texts.some((text) => typeof text !== 'string'))
    throw new UsageError(`${caller} takes strings`);
}
