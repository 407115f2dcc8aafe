// The checks that take more than one option.
import { UsageError } from '../errors/errors.js';
import { isSparkAddress, type Job } from '../plan/job.js';
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from '../write/options.js';
import { WRITERS } from '../write/writers.js';
import { checkValues } from './option.js';
import { INPUT_OPTIONS, OUTPUT_OPTIONS, STEP_OPTIONS } from './table.js';

function refuse(isWrong: unknown, message: string): void {
  if (isWrong) throw new UsageError(message);
}

/** Refuses a job that is wrong whatever its input holds. */
export function checkJob({ source, options, stages }: Job): void {
  for (const stage of stages) {
    checkValues(stage, STEP_OPTIONS);
    refuse(stage.flatten && stage.nest, '--flatten and --nest contradict each other');
  }
  checkValues(options, INPUT_OPTIONS);
  const { delimiter, quote = '"', names, from, sql, table } = options;
  refuse(delimiter?.includes(quote), '--delimiter and --quote must differ');
  refuse(
    options.headerRows && (names || options.header === false),
    '--header-rows contradicts --names and --no-header, which say that there is no header',
  );
  refuse(names && new Set(names).size < names.length, '--names has a name twice');
  refuse(
    (options.path !== undefined || options.fromOrient !== undefined) && from && !/^json|^python/.test(from),
    `--path and --from-orient are for JSON, not --from ${from}`,
  );

  const inputs = typeof source === 'function' ? [] : source;
  refuse(sql !== undefined && table !== undefined, '--sql and --table contradict each other');
  if (inputs.some(isSparkAddress)) {
    refuse(inputs.length > 1, 'an sc:// address must be the only input');
    refuse(sql === undefined && table === undefined, 'an sc:// address needs --table NAME or --sql QUERY');
    return;
  }
  refuse(
    sql !== undefined,
    '--sql needs an sc:// address as the input; for a file, use --where, --select and --group-by',
  );
  refuse(
    table !== undefined && !/^[1-9]\d*$/.test(table),
    '--table takes a position from 1 for a file, and a name only for an sc:// address; --sheet chooses a sheet',
  );
}

export function checkOutput(options: OutputOptions): void {
  checkValues(options, OUTPUT_OPTIONS);
  const { to = 'json', orient, first, index, indent, into } = options;
  const { hasOrients } = WRITERS[to];
  refuse(
    first && orient && orient !== 'records',
    `--first writes one record, which contradicts --orient ${orient}`,
  );
  refuse(
    to === 'jsonl' && orient && orient !== 'records',
    `--to jsonl writes a record a line, which contradicts --orient ${orient}`,
  );
  refuse(!hasOrients && orient, `--orient shapes JSON, which contradicts --to ${to}`);
  refuse(!hasOrients && first, `--first writes JSON, which contradicts --to ${to}; --limit 1 keeps one row`);
  refuse(!hasOrients && into === 'entries', `--into shapes JSON, which contradicts --to ${to}`);
  refuse(
    index === false && orient !== 'split' && orient !== 'tight',
    '--no-index is for --orient split and tight only',
  );
  refuse(indent && (!hasOrients || to === 'jsonl'), `--indent contradicts --to ${to}`);

  const hasKeys =
    hasOrients && to !== 'jsonl' && !first && ['dict', 'index', 'map'].includes(orient ?? 'dict');
  refuse(
    options.nestKeys && !hasKeys,
    '--nest-keys is for --orient map, index and dict; --nest nests the columns',
  );
  refuse(
    (options.bom || options.formulas) && !/^[ct]sv$/.test(to),
    '--bom and --formulas are for --to csv and tsv only',
  );
}

/** Filling a file of one of these kinds with JSON is more likely a mistake than a wish. */
const NOT_WRITTEN = /\.(xls[xm]?|ods|xml|html?|ya?ml|toml|orc|avro|sqlite|db|pkl|gz|zip|bz2|xz|zst)$/i;

/** The format that a file's name asks for, if any. */
export function formatOfOutput(path: string): OutputFormat | undefined {
  const extension = NOT_WRITTEN.exec(path)?.[0];
  refuse(
    extension,
    `--output: todict does not write ${extension} files; to use that name anyway, say what to write with --to`,
  );
  return OUTPUT_FORMATS.find((format) => WRITERS[format].extensions?.test(path));
}

/** Arrow goes to a file in its file format, unless the name asks for its stream format. */
export function isArrowFileName(path: string): boolean {
  return !/^-$|\.arrows$/i.test(path);
}
