import type { DateOrder } from '../cast/date-text.js';
import { quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { parseTypeList } from '../expr/syntax/ddl.js';
import { parseSchema } from '../expr/syntax/schema.js';
import { INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import { findName, requireName } from '../frame/names.js';
import type { DataType, Field } from '../frame/types.js';
import { readTextFile } from '../io/text-file.js';
import { type Casting, cast } from './cast.js';
import type { Columns, Operator, Step } from './step.js';

interface DeclareOptions {
  readonly schema?: string;
  readonly types?: readonly string[];
  readonly dateOrder?: DateOrder;
}

export interface Declare extends Operator {
  readonly kind: 'declare';
  /** By the input's names. The reader leaves the typing of these columns to this step. */
  readonly declaredTypes: ReadonlyMap<string, DataType>;
}

/** `--schema` and `--types`. */
export function declareSteps({ schema: ddl, types: lists = [], dateOrder }: DeclareOptions): Step<Declare>[] {
  const schema =
    ddl === undefined ? undefined : parseSchema(ddl.startsWith('@') ? readTextFile(ddl.slice(1)) : ddl);
  const types = lists.flatMap((list) => parseTypeList(list, '--types'));
  if (!schema && types.length === 0) return [];

  const resolve = (input: Columns, warn: Warn): Declare => {
    const castings: Casting[] = schema
      ? bySchema(schema, input, warn)
      : input.names.map((source) => ({ source }));
    const names = castings.map(({ source, declared }) => declared?.name ?? (source as string));
    for (const field of types) {
      const at = requireName(field.name, names, '--types');
      castings[at] = { source: castings[at].source, declared: { ...field, name: names[at] } };
    }
    const declaredTypes = new Map(
      castings.flatMap(({ source, declared }) =>
        declared && source !== undefined ? [[source, declared.type] as const] : [],
      ),
    );
    const declaredNames = new Set(castings.map(({ declared }) => declared?.name));
    return {
      kind: 'declare',
      declaredTypes,
      output: { names, indexLevels: input.indexLevels },
      run: (frame, { decimal }) =>
        cast(frame, [...castings, { source: INPUT_FILE_NAME }], dateOrder, warn, decimal),
      lineage: {
        sourceOf: (name) => (declaredNames.has(name) ? undefined : name),
        // A declared column is checked even if it is not written.
        reads: () => declaredTypes.keys(),
      },
      passesFilter: (name) => !declaredNames.has(name),
    };
  };
  return [{ resolve, keepsRows: true, declaredNames: schema?.map(({ name }) => name) }];
}

/** The stored index stays in front, whether or not the schema has it. */
function bySchema(schema: readonly Field[], { names, indexLevels }: Columns, warn: Warn): Casting[] {
  const indexNames = names.slice(0, indexLevels);
  const declaredNames = new Set(schema.map(({ name }) => name));
  const known = new Set(names);
  const unclaimed = names.filter((name) => !declaredNames.has(name));
  const declared = schema.map((field) => ({
    source: known.has(field.name) ? field.name : unclaimed[findName(field.name, unclaimed)],
    declared: field,
  }));
  const bySource = new Map(declared.map((casting) => [casting.source, casting]));
  const dropped = names.slice(indexLevels).filter((name) => !bySource.has(name));
  const missing = declared
    .filter(({ source }) => source === undefined)
    .map((casting) => casting.declared.name);
  if (dropped.length > 0)
    warn('not in schema', `dropped, since --schema does not have them: ${quoteSome(dropped)}`);
  if (missing.length > 0)
    warn('not in input', `null in every row, since the input does not have them: ${quoteSome(missing)}`);
  return [
    ...indexNames.map((source) => bySource.get(source) ?? { source }),
    ...declared.filter(({ source }) => !indexNames.includes(source)),
  ];
}
