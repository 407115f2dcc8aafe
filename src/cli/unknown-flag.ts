import { editDistance } from '../errors/nearest.js';
import { excerpt } from '../errors/quote.js';
import { FLAGS } from './flags.js';

/** What other tools call things, which no likeness of spelling would suggest. */
const KNOWN_ELSEWHERE: readonly [names: string, advice: string][] = [
  ['sep separator delim ifs d', 'use --delimiter'],
  ['head n nrows rows top take', 'use --limit'],
  ['skip skiprows', 'use --skip-rows for lines above the table, or --offset for rows'],
  ['format f', 'use --to for the output, or --from for the input'],
  ['out outfile out-file O', 'use --output'],
  ['input in file i', 'an input needs no flag'],
  ['jsonl ndjson lines nl ojsonl', 'use --to jsonl for the output, or --from jsonl for the input'],
  ['json ojson', 'JSON is the default, and -o records gives an array of objects'],
  ['csv ocsv', 'use --to csv for the output, or --from csv for the input'],
  ['tsv otsv', 'use --to tsv for the output, or --from tsv for the input'],
  ['records', 'use -o records'],
  ['pretty', 'use --indent 2'],
  ['compact c', 'use --indent 0'],
  ['filter query', 'use --where'],
  ['columns cols usecols fields include', 'use --select'],
  ['exclude omit ignore', 'use --drop'],
  ['index-col index_col set-index key k', 'use --index'],
  ['fillna fill-na fill-null', 'use --replace null=VALUE'],
  ['dropna drop-na', 'use --where "x IS NOT NULL" for rows, or --omit-nulls for keys'],
  ['na-values na_values null-value', 'use --null'],
  ['dtype dtypes cast', 'use --types'],
  ['groupby group', 'use --group-by'],
  ['count', 'use --agg "count(*)", or --count-by for groups'],
  ['sum aggregate', 'use --agg'],
  ['sort-by sortby order-by orderby order', 'use --sort'],
  ['unique uniq dedupe drop-duplicates', 'use --distinct or --distinct-on'],
  ['unflatten', 'use --nest'],
  ['unnest unwind', 'use --explode for arrays, or --flatten for structs'],
  ['normalize json-normalize', 'use --flatten'],
  ['sheet-name sheet_name', 'use --sheet'],
  ['headers', 'use --names, or --no-header'],
  ['colour', 'use --color'],
  ['join merge pivot window', 'todict has no joins, pivots or windows; --sql runs them on Spark'],
];

/** The message for a flag that todict lacks, as it was typed with its dashes. */
export function unknownFlagMessage(typed: string): string {
  const flag = typed.startsWith('--') ? typed.split('=')[0] : typed.slice(0, 2);
  const name = flag.replace(/^-+/, '');
  const advice = KNOWN_ELSEWHERE.find(([names]) => names.split(' ').includes(name))?.[1];
  const meant = advice ? undefined : misspeltFlag(typed.replace(/^-+|=.*/gs, ''));
  return `there is no ${excerpt(meant ? typed.split('=')[0] : flag)}; ${advice ?? (meant ? `did you mean --${meant}?` : 'see todict --help')}`;
}

/** A flag is suggested only for a slip of a letter or two, or for the start of its name. */
function misspeltFlag(typed: string): string | undefined {
  const name = typed.toLowerCase().replaceAll('_', '-').slice(0, 40);
  const maxDistance = name.length > 7 ? 2 : name.length > 3 ? 1 : 0;
  const ranked = FLAGS.map((flag) => ({ flag, distance: editDistance(name, flag.name) })).sort(
    (a, b) => a.distance - b.distance,
  );
  const isNear = ({ flag, distance }: (typeof ranked)[number]): boolean =>
    (distance <= maxDistance && flag.name[0] === name[0]) || (name.length > 2 && flag.name.startsWith(name));
  return ranked.find(isNear)?.flag.name;
}
