import { DataError, UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { dictRules } from './dict.js';
import { LIST_THEN_EQUALS, type Pair, parsePairs, QUOTED, splitItems, withoutQuotes } from './pairs.js';
import { compilePattern, type Pattern } from './patterns.js';

export interface Rule {
  /** The rule as it was typed, for messages. */
  readonly source: string;
  /** Without these, the rule applies to every column except the index. */
  readonly columns?: readonly string[];
  readonly pairs: readonly Pair[];
  readonly pattern?: Pattern;
}

const COLUMN = String.raw`\s*(?:${QUOTED})\s*|[^,:="'\x60][^,:=]*`;
const COLUMN_LIST = new RegExp(String.raw`^(?![/{@]|\[\s*[[(])((?:${COLUMN})(?:,(?:${COLUMN}))*):`);
/** A file, an object, or an array of pairs. */
const DICT = /^(?:@|\{|\[\s*[[(].*[\])]\s*,?\s*\]$|\[\]$)/s;
const PATTERN = /^\/((?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+)\/([a-z]*)=(.*)$/s;

/** Parses one `--replace`. A dict that has a dict for each column gives a rule for each. */
export function parseRules(source: string, readFile: (path: string) => string): Rule[] {
  const fault = (what: string): UsageError => new UsageError(`--replace ${quote(source)}: ${what}`);
  // A colon inside a list, as in `['12:30', 'noon']=x`, does not end a list of columns.
  const [prefix = '', list] = (LIST_THEN_EQUALS.test(source) ? null : COLUMN_LIST.exec(source)) ?? [];
  const columns = list === undefined ? undefined : splitItems(list).items.map(({ text }) => text);
  const body = source.slice(prefix.length);

  if (body.startsWith('/')) return [{ source, columns, pairs: [], pattern: parsePattern(body, fault) }];
  if (!DICT.test(body)) return [{ source, columns, pairs: parsePairs(body, fault) }];
  const isFile = body.startsWith('@');
  const dictFault = (what: string): Error => (isFile ? new DataError(fault(what).message) : fault(what));
  const rules = dictRules(isFile ? readFile(body.slice(1)) : body, columns, dictFault);
  return rules.map((rule) => ({ source, ...rule }));
}

function parsePattern(body: string, fault: (what: string) => Error): Pattern {
  const [, source, flags, replacement] = PATTERN.exec(body) ?? [];
  if (source === undefined || !/^[gimsu]*$/.test(flags)) {
    throw fault(
      'a pattern is /REGEX/FLAGS=NEW, with flags among i, m and s; quote a value that starts with a slash',
    );
  }
  const to =
    replacement === 'null'
      ? null
      : /^(["']).*\1$/s.test(replacement)
        ? withoutQuotes(replacement)
        : replacement;
  try {
    return compilePattern(source, flags, to);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw fault(`the pattern is not valid: ${error.message.split(': ').at(-1)}`);
  }
}
