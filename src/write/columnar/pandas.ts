import { dataFields, type Frame } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';

/** The metadata from which pandas restores the index and the column labels. Undefined if there are neither. */
export function pandasMetadata(frame: Frame): string | undefined {
  const levels = frame.index.map(({ name }, level) => ({
    name,
    field_name: frame.fields[level].name,
    pandas_type: 'object',
    numpy_type: 'object',
    metadata: null,
  }));
  const columnIndexes = storedColumnIndexes(dataFields(frame));
  if (levels.length === 0 && columnIndexes.length === 0) return undefined;
  return JSON.stringify({
    index_columns: levels.map((level) => level.field_name),
    column_indexes: columnIndexes,
    columns: levels,
    creator: { library: 'todict' },
  });
}

/** pandas parses every name by these descriptions, so they are kept only if every column still has its stored name. */
function storedColumnIndexes(fields: readonly Field[]): unknown[] {
  const columnIndexes = fields[0]?.metadata?.label?.stored?.columnIndexes;
  const isShared = fields.every(({ name, metadata }) => {
    const stored = metadata?.label?.stored;
    return stored?.fieldName === name && stored.columnIndexes === columnIndexes;
  });
  return columnIndexes && isShared ? JSON.parse(columnIndexes) : [];
}
