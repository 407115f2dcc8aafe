import { DataError } from '../../errors/errors.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import type { Field } from '../../frame/types.js';
import { readStream } from '../arrow/ipc.js';
import { damaged } from '../columnar/table.js';
import type { ReadContext } from '../context.js';
import { parseAddress } from './address.js';
import { limited, namedTable, type Relation } from './relations.js';
import { Session } from './session.js';

/** A table or a query on a cluster, not yet run. */
export interface Remote {
  readonly relation: Relation;
  readonly fields: readonly Field[];
  /** The positions of the columns that Spark holds as something else than they arrive as. */
  readonly converted: ReadonlySet<number>;
  /** Whether the session computes as todict does: by ANSI rules, and in UTC. */
  readonly isAnsi: boolean;
  readonly isUtc: boolean;
  /** The rows of a relation that has these columns. */
  collect(relation: Relation, names: readonly string[]): Promise<Frame>;
}

export async function openSpark(address: string, options: ReadContext): Promise<Remote> {
  const session = new Session(parseAddress(address, options.token), options.onRead ?? (() => {}));
  options.defer(() => session.close());
  options.onExit?.(() => session.close());
  const [ansi, zone = ''] = await session.settings(['spark.sql.ansi.enabled', 'spark.sql.session.timeZone']);
  const relation =
    options.sql === undefined ? namedTable(options.table ?? '') : await relationOfSql(session, options.sql);
  const { fields, converted } = await describe(session, relation);
  const unique = uniqueNames(
    fields.map(({ name }) => name),
    'Spark',
    options.warn,
  );
  return {
    relation,
    fields: fields.map((field, at) => ({ ...field, name: unique[at] })),
    converted,
    isAnsi: ansi === 'true',
    isUtc: /^(?:Etc\/)?(?:UTC|GMT|Z|\+00:00)$/.test(zone),
    async collect(wanted: Relation, names: readonly string[]): Promise<Frame> {
      const own = (await describe(session, wanted)).fields;
      return {
        fields: names.map((name, at) => ({ ...own[at], name })),
        index: [],
        repeatable: false,
        batches: () => batchesOf(session, wanted, names.length),
      };
    },
  };
}

/** A statement with effects runs here, once, and its result comes back as the relation. A query does not run yet. */
async function relationOfSql(session: Session, sql: string): Promise<Relation> {
  let relation: Relation | undefined;
  for await (const { sqlResult } of session.execute({ command: { sqlCommand: { sql } } }))
    relation ??= sqlResult?.relation;
  if (relation) return relation;
  throw new DataError('Spark gave no result for --sql');
}

/** With no rows asked for, Spark runs no job and sends just the schema. */
async function describe(session: Session, relation: Relation): Promise<Pick<Remote, 'fields' | 'converted'>> {
  for await (const { batch } of session.execute({ root: limited(relation, 0) }))
    if (batch) return readStream(batch.data);
  throw new DataError('Spark gave no schema');
}

async function* batchesOf(session: Session, relation: Relation, width: number): AsyncGenerator<Batch> {
  for await (const { batch } of session.execute({ root: relation })) {
    if (!batch) continue;
    let rows = 0;
    try {
      for (const { length, columns } of readStream(batch.data).batches) {
        rows += length;
        yield { length, columns: columns.slice(0, width) };
      }
      if (rows !== (batch.rowCount ?? 0)) throw new Error('a batch does not have the rows that it says');
    } catch (error) {
      throw damaged('Spark', 'Arrow', error);
    }
  }
}
