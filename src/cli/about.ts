// What the help and the man page both say.
export const SUMMARY = "any table to any JSON shape, as pandas' and PySpark's to_dict would return it";
export const INPUTS =
  'An input is CSV, JSON, Parquet, Arrow or Excel, in a file, a folder or an archive; - for standard input; or an sc:// address. Several are stacked.';

/** Each runs in the package's `fixtures` folder. */
export const EXAMPLES: readonly { readonly command: string; readonly output: string }[] = [
  {
    command: 'todict people.csv -o records --select id,name --limit 2',
    output: '[{"id":1,"name":"Ana"},{"id":2,"name":"Ben"}]',
  },
  {
    command: 'todict people.parquet --where "age > 30" --count-by department -o map',
    output: '{"Marketing":1,"Sales":1,"Engineering":1}',
  },
  {
    command: 'todict people.csv --sort "age DESC" --select name,age --limit 2 -o map',
    output: '{"Chen":42,"Ben":35}',
  },
  { command: 'todict series.csv -o list --replace 0=5', output: '{"v":[5,1,2,3,4]}' },
  {
    command: 'cat nested.json | todict --select name,location --flatten --first',
    output: '{"name":"Ana","location.city":"NYC","location.country":"USA"}',
  },
];
