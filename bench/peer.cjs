// The same as peer.py, with the peers' Node builds.
const [peer, source, target, to, sql] = process.argv.slice(2);
const form = source.replace(/\.gz$/, '').split('.').pop();

async function withDuckdb() {
  const connection = await (await require('@duckdb/node-api').DuckDBInstance.create()).connect();
  await connection.run(`copy (with self as (from '${source}') ${sql}) to '${target}' (format ${to})`);
}

async function withPolars() {
  const polars = require('nodejs-polars');
  const scan = {
    csv: polars.scanCSV,
    jsonl: polars.scanJson,
    parquet: polars.scanParquet,
    arrow: polars.scanIPC,
    json: (path) => polars.readJSON(path).lazy(),
  };
  const frame = polars.SQLContext({ self: scan[form](source) }).execute(sql);
  const options = to === 'parquet' ? { compression: 'snappy' } : to === 'json' ? { format: 'lines' } : {};
  if (peer === 'polars-streaming') {
    const sink = { json: 'sinkNdJson', csv: 'sinkCSV', arrow: 'sinkIpc', parquet: 'sinkParquet' }[to];
    await frame[sink](target, to === 'json' ? undefined : options).collect({ streaming: true });
  } else {
    const write = { json: 'writeJSON', csv: 'writeCSV', arrow: 'writeIPC', parquet: 'writeParquet' }[to];
    frame.collectSync()[write](target, options);
  }
}

(peer === 'duckdb' ? withDuckdb : withPolars)();
