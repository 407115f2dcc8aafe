// library.cjs WAY INPUT: reads a CSV into row objects, and prints their count and the sum of a column for checking.
const { readFileSync } = require('node:fs');

const [way, source] = process.argv.slice(2);
const WAYS = {
  records: () => require('../dist/index.cjs').read(source).toDict('records'),
  rows: () => require('../dist/index.cjs').read(source).rows(),
  udsv() {
    const { inferSchema, initParser } = require('udsv');
    const text = readFileSync(source, 'utf8');
    return initParser(inferSchema(text)).typedObjs(text);
  },
};

async function main() {
  const rows = await WAYS[way]();
  let [count, years] = [0, 0];
  const add = ({ age }) => {
    count++;
    years += age ?? 0;
  };
  if (Array.isArray(rows)) rows.forEach(add);
  else for await (const row of rows) add(row);
  console.log(count, years);
}

main();
