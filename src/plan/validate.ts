import { UsageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { ORIENTS } from '../frame/orients.js';
import { FORMATS } from '../read/formats.js';
import type { InputOptions } from '../read/input-options.js';
import { DUPLICATES, OUTPUT_FORMATS, type OutputOptions } from '../write/options.js';

const MAX_INDENT = 16;

function refuse(isWrong: unknown, message: string): void {
  if (isWrong) throw new UsageError(message);
}

export function checkCount(flag: string, count: number | undefined, most = Number.MAX_SAFE_INTEGER): void {
  const isCount = count === undefined || (Number.isInteger(count) && count >= 0 && count <= most);
  refuse(
    !isCount,
    `${flag} takes a whole number${most < Number.MAX_SAFE_INTEGER ? ` from 0 to ${most}` : ', 0 or more'}`,
  );
}

function checkChoice(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined)
    refuse(!choices.includes(value), `${flag} takes one of ${choices.map(quote).join(', ')}`);
}

/** Refuses options for reading that are wrong whatever the input. */
export function checkInputOptions(options: InputOptions, isRemote: boolean): void {
  const {
    delimiter,
    quote: mark = '"',
    escape: escapeMark = '"',
    comment,
    names,
    sql,
    table,
    from,
  } = options;
  refuse(
    delimiter === '' || /[\r\n]/.test(delimiter ?? ''),
    '--delimiter takes one or more characters, and no line end',
  );
  refuse(
    mark !== 'none' && !/^[^\r\n]$/.test(mark),
    `--quote takes one character or "none", not ${quote(mark)}`,
  );
  refuse(!/^[^\r\n]$/.test(escapeMark), `--escape takes one character, not ${quote(escapeMark)}`);
  refuse(delimiter?.includes(mark), '--delimiter and --quote must differ');
  refuse(comment === '', '--comment takes one or more characters');
  checkChoice('--from', from, FORMATS);
  checkChoice('--from-orient', options.fromOrient, ORIENTS);
  checkChoice('--decimal', options.decimal, ['.', ',']);
  checkChoice('--bad-lines', options.badLines, ['error', 'skip']);
  checkCount('--skip-rows', options.skipRows);
  checkCount('--header-rows', options.headerRows, 100);
  refuse(
    options.headerRows && (names || options.header === false),
    '--header-rows contradicts --names and --no-header, which say that there is no header',
  );
  refuse(names && new Set(names).size < names.length, '--names has a name twice');
  const isForJson = options.path !== undefined || options.fromOrient !== undefined;
  refuse(
    isForJson && from && !from.startsWith('json'),
    `--path and --from-orient are for JSON, not --from ${from}`,
  );
  refuse(sql !== undefined && table !== undefined, '--sql and --table contradict each other');
  const asksSpark = sql !== undefined || table !== undefined;
  refuse(
    asksSpark && !isRemote,
    '--sql and --table need an sc:// address as the input; for a file, use --where and --select',
  );
  refuse(isRemote && !asksSpark, 'an sc:// address needs --table NAME or --sql QUERY');
}

/** Refuses options for writing that contradict each other. */
export function checkOutputOptions({
  to = 'json',
  orient,
  first,
  index,
  indent,
  into,
  duplicates,
}: OutputOptions): void {
  checkChoice('--to', to, OUTPUT_FORMATS);
  checkChoice('--duplicates', duplicates, DUPLICATES);
  checkChoice('--into', into, ['object', 'entries']);
  const isJson = to === 'json' || to === 'jsonl';
  refuse(
    first && orient && orient !== 'records',
    `--first writes one record, which contradicts --orient ${orient}`,
  );
  refuse(
    to === 'jsonl' && orient && orient !== 'records',
    `--to jsonl writes a record a line, which contradicts --orient ${orient}`,
  );
  refuse(!isJson && orient, `--orient shapes JSON, which contradicts --to ${to}`);
  refuse(!isJson && first, `--first writes JSON, which contradicts --to ${to}; --limit 1 keeps one row`);
  refuse(!isJson && into === 'entries', `--into shapes JSON, which contradicts --to ${to}`);
  refuse(
    index === false && orient !== 'split' && orient !== 'tight',
    '--no-index is for --orient split and tight only',
  );
  checkCount('--indent', indent, MAX_INDENT);
  refuse(indent && to !== 'json', `--indent contradicts --to ${to}`);
}
