import { DataError } from '../../errors/errors.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import type { Field } from '../../frame/types.js';
import { loadZstd } from '../../io/zstd.js';
import { readStream } from '../arrow/ipc.js';
import { damaged } from '../columnar/table.js';
import type { ReadContext } from '../context.js';
import { parseAddress } from './address.js';
import { describe } from './describe.js';
import { namedTable, type Relation } from './relations.js';
import { arrowBatchesOf, detachedTimeoutMs, responsesOf } from './results.js';
import { Session } from './session.js';

/** A table or a query on a cluster, not yet run. */
export interface Remote {
  readonly relation: Relation;
  readonly fields: readonly Field[];
  /** The positions of the columns that arrive as another type than Spark holds, such as intervals and collated text. */
  readonly opaque: ReadonlySet<number>;
  /** Whether the session computes as todict does: by ANSI rules, and in UTC. */
  readonly isAnsi: boolean;
  readonly isUtc: boolean;
  /** Runs a relation, and gives its first columns these names. */
  collect(relation: Relation, names: readonly string[]): Promise<Frame>;
}

export async function openSpark(address: string, options: ReadContext): Promise<Remote> {
  const session = new Session(parseAddress(address, options.token), options.onRead ?? (() => {}));
  options.defer(() => session.close());
  options.onExit?.(() => session.close());
  const [ansi, zone = ''] = await session.settings(['spark.sql.ansi.enabled', 'spark.sql.session.timeZone']);
  const relation =
    options.sql === undefined ? namedTable(options.table ?? '') : await relationOfSql(session, options.sql);
  const { fields, opaque } = await describe(session, relation);
  const unique = uniqueNames(
    fields.map(({ name }) => name),
    'Spark',
    options.warn,
  );
  return {
    relation,
    fields: fields.map((field, at) => ({ ...field, name: unique[at] })),
    opaque,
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
  for await (const { sqlCommandResult } of responsesOf(session, { command: { sqlCommand: { sql } } }))
    relation ??= sqlCommandResult?.relation;
  if (relation) return relation;
  throw new DataError('Spark gave no result for --sql');
}

async function* batchesOf(session: Session, relation: Relation, width: number): AsyncGenerator<Batch> {
  const responses = responsesOf(session, { root: relation }, await detachedTimeoutMs(session));
  for await (const { data, rowCount } of arrowBatchesOf(responses)) {
    let rows = 0;
    try {
      for (const { length, columns } of readStream(data, await loadZstd()).batches) {
        rows += length;
        yield { length, columns: columns.slice(0, width) };
      }
    } catch (error) {
      throw damaged('Spark', 'Arrow', error);
    }
    if (rows !== rowCount)
      throw new DataError(`Spark sent ${rows} rows in a batch that should have ${rowCount}`);
  }
}
