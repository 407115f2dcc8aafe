// The metadata that pandas stores in a Parquet or Arrow file, under the key "pandas".
import { asArray, asName, asObject, type JsonObject, parseObject } from './loose-json.js';

interface RangeIndex {
  readonly name: string | undefined;
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

interface PandasColumn {
  /** For a level of the index, this is the level's name. */
  readonly name: string | undefined;
  readonly numpyType: string;
  readonly zone: string | undefined;
}

export interface PandasMetadata {
  readonly isFastparquet: boolean;
  /** The names of the fields that hold the index. fastparquet may give a description instead of a name. */
  readonly indexFields: readonly string[];
  /** An index that is described instead of stored. The default one, which numbers the rows, is left out. */
  readonly range: RangeIndex | undefined;
  /** By the name of the field. */
  readonly columns: ReadonlyMap<string | undefined, PandasColumn>;
  /** A description of each level of the column labels. */
  readonly columnIndexes: readonly JsonObject[];
}

export function pandasMetadata(json: string | undefined): PandasMetadata {
  const stored = parseObject(json);
  const index = asArray(stored.index_columns);
  const columns = asArray(stored.columns).map(asObject);
  return {
    isFastparquet: asObject(stored.creator).library === 'fastparquet',
    indexFields: [
      ...new Set(index.flatMap((level) => asName(level) ?? asName(asObject(level).field_name) ?? [])),
    ],
    range: rangeIndex(asObject(index[0])),
    columns: new Map(
      columns.map(({ name, field_name, numpy_type, metadata }) => [
        asName(field_name ?? name),
        {
          name: asName(name),
          numpyType: asName(numpy_type) ?? '',
          zone: asName(asObject(metadata).timezone),
        },
      ]),
    ),
    columnIndexes: asArray(stored.column_indexes).map(asObject),
  };
}

function rangeIndex(stored: JsonObject): RangeIndex | undefined {
  const bounds = [stored.start, stored.stop, stored.step];
  if (!bounds.every(Number.isSafeInteger)) return undefined;
  const [start, stop, step] = bounds as number[];
  const name = asName(stored.name);
  const isDefault = start === 0 && step === 1 && name === undefined;
  return isDefault ? undefined : { name, start, step, length: Math.max(Math.ceil((stop - start) / step), 0) };
}
