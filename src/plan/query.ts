import { readFileSync } from 'node:fs';
import type { DateOrder } from '../cast/date-text.js';
import { visible } from '../errors/quote.js';
import { parseTypeList } from '../expr/syntax/ddl.js';
import { parseCondition } from '../expr/syntax/parse.js';
import { parseSchema } from '../expr/syntax/schema.js';
import type { Expression } from '../expr/syntax/tree.js';
import type { Field } from '../frame/types.js';
import { attempt } from '../io/system-errors.js';
import { parseRules, type Rule } from '../steps/replace/rules.js';

/** The steps as the user wrote them. Each is the flag of the same name, and they run in this order. */
export interface Steps {
  readonly schema?: string;
  readonly types?: readonly string[];
  readonly dateOrder?: DateOrder;
  readonly resetIndex?: boolean;
  readonly replace?: readonly string[];
  readonly where?: readonly string[];
  readonly countBy?: readonly string[];
  readonly select?: readonly string[];
  readonly drop?: readonly string[];
  readonly index?: readonly string[];
  readonly limit?: number;
}

/** The steps, parsed as far as they can be before the input's columns are known. */
export interface Query extends Omit<Steps, 'schema' | 'types' | 'replace' | 'where'> {
  readonly schema?: readonly Field[];
  readonly types: readonly Field[];
  readonly rules: readonly Rule[];
  readonly where: readonly Expression[];
}

export function parseSteps(steps: Steps): Query {
  const { schema, types = [], replace = [], where = [] } = steps;
  return {
    ...steps,
    schema:
      schema === undefined
        ? undefined
        : parseSchema(schema.startsWith('@') ? readText(schema.slice(1)) : schema),
    types: types.flatMap((list) => parseTypeList(list, '--types')),
    rules: replace.flatMap((rule) => parseRules(rule, readText)),
    where: where.map((condition) => parseCondition(condition, '--where')),
  };
}

/** PowerShell's `>` writes UTF-16, and Notepad a byte-order mark. */
function readText(path: string): string {
  const bytes = attempt(`cannot read ${visible(path)}`, () => readFileSync(path));
  return bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\ufeff/, '');
}
