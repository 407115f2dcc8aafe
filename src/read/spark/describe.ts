import { DataError } from '../../errors/errors.js';
import type { Field } from '../../frame/types.js';
import { readStream } from '../arrow/ipc.js';
import { damaged } from '../columnar/table.js';
import type { ExecutePlanResponse, SparkType } from './protocol.js';
import { limited, type Relation } from './relations.js';
import { arrowBatchesOf, responsesOf } from './results.js';
import type { Session } from './session.js';

/** The columns of a relation. When no rows are asked for, Spark runs no job and sends just the schema. */
export async function describe(
  session: Session,
  relation: Relation,
): Promise<{ fields: Field[]; opaque: Set<number> }> {
  const responses: ExecutePlanResponse[] = [];
  for await (const response of responsesOf(session, { root: limited(relation, 0) })) responses.push(response);
  const { value: batch } = await arrowBatchesOf(responses).next();
  if (!batch) throw new DataError('Spark gave no schema');
  const { fields, converted } = arrowSchemaOf(batch.data);
  const sparkFields = responses.find(({ schema }) => schema)?.schema?.struct?.fields ?? [];
  const opaque = [...fields.keys()].filter((at) => converted.has(at) || isOpaque(sparkFields[at]?.dataType));
  return { fields, opaque: new Set(opaque) };
}

function arrowSchemaOf(data: Uint8Array): ReturnType<typeof readStream> {
  try {
    return readStream(data);
  } catch (error) {
    throw damaged('Spark', 'Arrow', error);
  }
}

/** Text with a collation arrives as plain text, and Spark's other types of its own arrive as structs. */
function isOpaque({ string, array, struct, map, udt, geometry, geography }: SparkType = {}): boolean {
  if (udt || geometry || geography) return true;
  if (string) return (string.collation ?? 'UTF8_BINARY') !== 'UTF8_BINARY';
  const children = struct?.fields.map(({ dataType }) => dataType) ?? [
    array?.elementType,
    map?.keyType,
    map?.valueType,
  ];
  return children.some((child) => child && isOpaque(child));
}
