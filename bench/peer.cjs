// The same as peer.py, with the peers' Node builds.
const [peer, source, target, query] = process.argv.slice(2);
const form = source.split('.').pop();

async function withDuckdb() {
  const connection = await (await require('@duckdb/node-api').DuckDBInstance.create()).connect();
  await connection.run(
    `copy (with self as (from '${source}') ${query ?? 'select * from self'}) to '${target}' (format json)`,
  );
}

async function withPolars() {
  const polars = require('nodejs-polars');
  const scan = {
    csv: polars.scanCSV,
    jsonl: polars.scanJson,
    parquet: polars.scanParquet,
    json: (path) => polars.readJSON(path).lazy(),
  };
  const whole = scan[form](source);
  const frame = query ? polars.SQLContext({ self: whole }).execute(query) : whole;
  if (peer === 'polars-streaming') await frame.sinkNdJson(target).collect({ streaming: true });
  else frame.collectSync().writeJSON(target, { format: 'lines' });
}

(peer === 'duckdb' ? withDuckdb : withPolars)();
