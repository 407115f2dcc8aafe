import { UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { withoutBackticks } from '../../frame/names.js';

const BACKTICKED = '\\s*`(?:[^`]|``)*`\\s*';
/** The old name runs up to the equals sign and the new one up to a comma, unless they are in backticks. */
const PAIR = new RegExp(`(${BACKTICKED}|[^=]+)=(${BACKTICKED}|[^,=]+)(?:,(?!$)|$)`, 'y');

/** The pairs of `--rename old=new,…`, as they were typed. */
export function parseRenames(lists: readonly string[]): [from: string, to: string][] {
  const pairs: [string, string][] = [];
  for (const list of lists) {
    PAIR.lastIndex = 0;
    do {
      const rest = list.slice(PAIR.lastIndex);
      const [, from, to] = PAIR.exec(list) ?? [];
      if (!to?.trim()) throw new UsageError(`--rename: expected OLD=NEW, found ${quote(rest)}`);
      pairs.push([withoutBackticks(from.trim()), withoutBackticks(to.trim())]);
    } while (PAIR.lastIndex < list.length);
  }
  return pairs;
}
