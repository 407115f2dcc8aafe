import { type Cell, fromRecords } from 'todict';

const table = fromRecords([{ a: 1, b: 'x' }]);
const records: Record<string, Cell>[] = await table.toDict('records');
const maps: Map<string, Cell>[] = await table.toDict('records', { into: Map });
console.log(records[0].a, maps[0].get('b'));

// @ts-expect-error: this is no orient
export const misuse = () => table.toDict('rows');
