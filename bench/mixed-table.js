import { writeFileSync } from 'node:fs';

const FIRST_NAMES = 'Ana Bjørn Chen Dara Émile Farah Goran Hana'.split(' ');
const DEPARTMENTS = 'Engineering Marketing Sales Finance Support'.split(' ');
const WORDS = 'late parcel refund paid twice wrong size gift wrap call back urgent fragile'.split(' ');

/** Ten mixed columns, with accents, empty cells, and quoted cells that hold commas, quotes and line breaks. */
export function writeMixedTable(path, rowCount) {
  let seed = 12345;
  const fraction = () => {
    seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
    return seed / 2 ** 32;
  };
  const whole = (end) => Math.floor(fraction() * end);
  const oneOf = (choices) => choices[whole(choices.length)];
  const fill = (pattern) => pattern.replaceAll('_', () => oneOf(WORDS));
  const notes = [
    [0.1, ''],
    [0.25, '"_, _ _"'],
    [0.27, '"said ""_"""'],
    [0.28, '"_\n_"'],
    [1, '_ _ _'],
  ];

  const lines = ['id,name,age,department,salary,score,active,joined,email,note'];
  for (let id = 0; id < rowCount; id++) {
    const draw = fraction();
    const note = fill(notes.find(([share]) => draw < share)[1]);
    const name = `${oneOf(FIRST_NAMES)} ${whole(100_000)}`;
    const age = fraction() < 0.05 ? '' : 18 + whole(50);
    const department = oneOf(DEPARTMENTS);
    const figures = `${(30_000 + fraction() * 100_000).toFixed(2)},${fraction().toFixed(6)},${fraction() < 0.5}`;
    const joined = new Date(1e12 + fraction() * 7e11).toISOString().split('T')[0];
    lines.push(`${id},${name},${age},${department},${figures},${joined},user${id}@example.com,${note}`);
  }
  writeFileSync(path, `${lines.join('\n')}\n`);
}
