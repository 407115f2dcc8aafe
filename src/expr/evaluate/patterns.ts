// Spark's regular expressions are Java's. What JavaScript would read differently is rewritten, and what it lacks is
// an error.
import { CastError } from '../../cast/cast-error.js';
import { quote } from '../../errors/quote.js';

/** The members of Java's named classes, which unlike JavaScript's `\s` are mostly ASCII. */
const CLASSES = new Map(
  Object.entries({
    Alpha: 'A-Za-z',
    Alnum: 'A-Za-z0-9',
    Blank: ' \\t',
    Cntrl: '\\0-\\x1f\\x7f',
    Digit: '0-9',
    Graph: '!-~',
    Lower: 'a-z',
    Print: ' -~',
    Upper: 'A-Z',
    Space: ' \\t-\\r',
    Punct: '!-\\/:-@\\[-`{-~',
    XDigit: '0-9A-Fa-f',
    ASCII: '\\0-\\x7f',
    s: ' \\t-\\r',
    h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
    v: '\\n-\\r\\x85\\u2028\\u2029',
  }),
);
const LINE_ENDS = '\\n\\r\\x85\\u2028\\u2029';
const OUTSIDE_CRLF = '(?!(?<=\\r)\\n)';
/** Java's `$` also matches before a line end that is the last thing in the text. */
const END = `(?=(?:\\r\\n|[${LINE_ENDS}])?$)${OUTSIDE_CRLF}`;
/** What `^` and `$` mean under `(?m)`. JavaScript's own flag would leave no way to write `\A` and `\z`. */
const LINE_ANCHORS = new Map([
  ['^', `(?<=^|[${LINE_ENDS}])(?!$)${OUTSIDE_CRLF}`],
  ['$', `(?=[${LINE_ENDS}]|$)${OUTSIDE_CRLF}`],
]);
const ESCAPES = new Map(
  Object.entries({
    '\\A': '^',
    '\\z': '$',
    '\\Z': END,
    '\\R': '(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])',
    '\\a': '\\x07',
    '\\e': '\\x1b',
  }),
);
const TOKENS =
  /\\Q.*?(?:\\E|$)|\\[pP](?:\{[\w=]+\}|\w)|\\x\{\w+\}|\\0[0-3]?[0-7]{1,2}|\{\d+,?\d*\}|\[\^?\]?|&&|\\?./gsu;
const CLASS_ESCAPE = /^\\[dDwWsShHvVpP]/;

/** Patterns are nearly always constant, so it is enough to remember what the last one compiled to. */
export function rememberingLast<Compiled>(
  compile: (pattern: string) => Compiled,
): (pattern: string) => Compiled {
  let last: { pattern: string; compiled: Compiled } | undefined;
  return (pattern) => {
    if (last?.pattern !== pattern) last = { pattern, compiled: compile(pattern) };
    return last.compiled;
  };
}

function literally(text: string): string {
  return Array.from(text, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`).join('');
}

/** `\s`, `\p{Alpha}` and their like, or with a capital letter, the complement. */
function namedClass(token: string, isInClass: boolean): string {
  const isProperty = /^\\p/i.test(token);
  const name = isProperty ? token.slice(2).replace(/[{}]/g, '') : token[1].toLowerCase();
  const members = CLASSES.get(name);
  const isNegated = token[1] < 'a';
  if (members !== undefined && !isInClass) return `[${isNegated ? '^' : ''}${members}]`;
  if (members !== undefined && !isNegated) return members;
  // JavaScript has no class inside a class, so the complement of `\s` is spelled out.
  if (token === '\\S') return '\\0-\\x08\\x0e-\\x1f!-\\u{10ffff}';
  if (members !== undefined) throw new SyntaxError(`${token} inside a class is not supported`);
  return isProperty ? `\\${token[1]}{${propertyName(name)}}` : token;
}

/** Java writes `Is` before a category, a binary property or a script. JavaScript wants `Script=` before a script. */
function propertyName(name: string): string {
  const bare = name.replace(/^Is/, '');
  const isScript =
    bare !== name &&
    !/^(?:[A-Z][a-z]?|Alphabetic|Letter|Lowercase|Uppercase|Punctuation|White_Space)$/.test(bare);
  return isScript ? `Script=${bare}` : bare;
}

function escaped(token: string, isInClass: boolean): string {
  if (CLASS_ESCAPE.test(token)) return namedClass(token, isInClass);
  if (token.startsWith('\\Q')) return literally(token.slice(2).replace(/\\E$/, ''));
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`;
  if (/^\\0./.test(token)) return literally(String.fromCharCode(Number.parseInt(token.slice(1), 8)));
  return /^\\[^A-Za-z\d]/.test(token) ? literally(token.slice(1)) : (ESCAPES.get(token) ?? token);
}

function translated(pattern: string, flags: string): string {
  const tokens = pattern.match(TOKENS) ?? [];
  let isInClass = false;
  const translate = (token: string, at: number): string => {
    if (token[0] === '\\') return escaped(token, isInClass);
    if (isInClass) {
      if (token[0] === '[') throw new SyntaxError('a class inside a class is not supported');
      if (token === '&&') throw new SyntaxError('&& inside a class is not supported');
      isInClass = token !== ']';
      // Java takes the hyphen in `[\w-.]` for itself.
      return token === '-' && CLASS_ESCAPE.test(tokens[at - 1]) ? '\\-' : token;
    }
    if (token[0] === '[') {
      isInClass = true;
      return token.replace(']', '\\]');
    }
    if (flags.includes('m') && LINE_ANCHORS.has(token)) return LINE_ANCHORS.get(token) as string;
    if (token === '$') return END;
    if (token === '.') return flags.includes('s') ? '[^]' : `[^${LINE_ENDS}]`;
    return token === ']' || token === '}' ? literally(token) : token;
  };
  return tokens.map(translate).join('');
}

export function invalidPattern(pattern: string, cause: SyntaxError): CastError {
  return new CastError(`${quote(pattern)} is not a valid pattern: ${cause.message.split(': ').at(-1)}`, {
    cause,
  });
}

/** A global regular expression from a pattern in Java's syntax. */
export function javaRegExp(pattern: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  try {
    return new RegExp(translated(pattern.slice(prefix.length), flags), flags.includes('i') ? 'giu' : 'gu');
  } catch (error) {
    throw error instanceof SyntaxError ? invalidPattern(pattern, error) : error;
  }
}

/** Turns Java's replacement text, with `$1`, `${name}` and `\$`, into JavaScript's. `match` shows what groups exist. */
export function javaReplacement(replacement: string, match: RegExpExecArray): string {
  const invalid = (reason: string): CastError =>
    new CastError(`${quote(replacement)} is not a valid replacement: ${reason}`);
  return replacement.replace(
    /\\(.?)|\$(?:\{(\w+)\}|(\d+))?/gs,
    (token, literal?: string, name?: string, digits?: string) => {
      if (literal === '') throw invalid('it ends in a backslash');
      if (literal !== undefined) return literal === '$' ? '$$' : literal;
      if (name !== undefined && match.groups && name in match.groups) return `$<${name}>`;
      if (token === '$') throw invalid('a dollar sign needs a backslash before it');
      if (digits === undefined || Number(digits[0]) >= match.length)
        throw invalid(`the pattern has no group ${token}`);
      // Java reads a second digit only if there is such a group, so `$10` may be `$1` and a zero.
      const length = Number(digits.slice(0, 2)) < match.length ? 2 : 1;
      const group = Number(digits.slice(0, length));
      return (group === 0 ? '$&' : `$${String(group).padStart(2, '0')}`) + digits.slice(length);
    },
  );
}
