import { DataError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import type { Frame } from '../frame/frame.js';
import { findName, requireName } from '../frame/names.js';
import { readTextFile } from '../io/text-file.js';
import { type AggregateOptions, aggregateSteps } from './aggregate/step.js';
import { type ProjectOptions, previewProjection } from './project/resolve.js';
import { futileRules, type Replacing, replace } from './replace/replace.js';
import { parseRules, type Rule } from './replace/rules.js';
import { type Columns, keepsColumns, type Operator, type RunContext, type Step } from './step.js';

/** The rules must know which columns will become the index, and what `--select` will call them. */
interface ReplaceOptions extends AggregateOptions, ProjectOptions {
  readonly replace?: readonly string[];
}

export interface Replace extends Operator {
  readonly kind: 'replace';
  readonly replacing: Replacing;
}

/** All the rules of `--replace` are one step, since they apply at once. */
export function replaceSteps(options: ReplaceOptions): Step<Replace>[] {
  const parsed = (options.replace ?? []).flatMap((rule) => parseRules(rule, readTextFile));
  if (parsed.length === 0) return [];

  const resolve = (input: Columns): Replace => {
    const grouped = aggregateSteps(options)[0]?.resolve(input, () => {}).output;
    const { indexSources, aliases } = previewProjection(options, grouped ?? input);
    const spared = new Set([...input.names.slice(0, input.indexLevels), ...indexSources, INPUT_FILE_NAME]);
    const rules = parsed.map((rule) => ({
      ...rule,
      columns: rule.columns?.map((name) => exactName(name, rule, input.names, aliases)),
    }));
    return {
      kind: 'replace',
      replacing: { rules, spared },
      output: input,
      async run(frame, context): Promise<Frame> {
        await warnOfFutileRules(frame, { rules, spared }, context);
        return replace(frame, { rules, spared }, context.warn);
      },
      lineage: keepsColumns(),
      passesFilter: (name) => !rules.some(({ columns }) => columns?.includes(name) ?? !spared.has(name)),
    };
  };
  return [{ resolve, keepsRows: true }];
}

function exactName(
  name: string,
  rule: Rule,
  names: readonly string[],
  aliases: ReadonlyMap<string, string>,
): string {
  const source = findName(name, names) < 0 ? aliases.get(name) : undefined;
  if (source !== undefined && names.includes(source)) return source;
  try {
    return names[requireName(name, names, `--replace ${quote(rule.source)}`)];
  } catch (error) {
    const mayBeValue = error instanceof DataError && rule.source.startsWith(`${name}:`);
    if (!mayBeValue || error.message.includes('did you mean')) throw error;
    throw new DataError(`${error.message}; a value that holds a colon needs quotes`);
  }
}

/** A rule that matches none of the columns that are read may still suit one that is not. */
async function warnOfFutileRules(
  frame: Frame,
  given: Replacing,
  { warn, unusedFields }: RunContext,
): Promise<void> {
  const read = new Set(frame.fields.map(({ name }) => name));
  const replacing = {
    ...given,
    rules: given.rules.filter(({ columns }) => columns?.some((name) => read.has(name)) ?? true),
  };
  if (futileRules(frame.fields, replacing).length === 0) return;
  for (const warning of futileRules([...frame.fields, ...(await unusedFields())], replacing))
    warn(warning, warning);
}
