const POSIX_CLASSES = new Map(
  Object.entries({
    Alpha: 'A-Za-z',
    Alnum: 'A-Za-z0-9',
    Digit: '0-9',
    Lower: 'a-z',
    Upper: 'A-Z',
    Space: ' \\t-\\r',
    Punct: '!-\\/:-@\\[-`{-~',
    XDigit: '0-9A-Fa-f',
    ASCII: '\\0-\\x7f',
  }),
);
/** Java's `$` also matches before a last line end. */
const END = '(?=(?:\\r\\n|[\\n\\r])?(?![^]))';
const ANCHORS = new Map(Object.entries({ '\\A': '(?<![^])', '\\z': '(?![^])', '\\Z': END }));

function literally(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
}

/**
 * SQL's LIKE. The pieces between the `%` are found one after another, each at its earliest place, which takes
 * linear time where one regular expression could take far more.
 */
export function likeTest(pattern: string): (text: string) => boolean {
  const pieces = [''];
  for (const [mark] of pattern.matchAll(/\\?[\s\S]/gu)) {
    if (mark[0] === '\\' && !/^\\[%_\\]$/.test(mark))
      throw new Error('a backslash escapes only %, _ and itself');
    if (mark === '%') pieces.push('');
    else pieces[pieces.length - 1] += mark === '_' ? '[^]' : literally(mark.replace(/^\\/, ''));
  }
  const finders = pieces.map(
    (piece, at) => new RegExp(at === pieces.length - 1 ? `${piece}$` : piece, at === 0 ? 'uy' : 'ug'),
  );
  return (text) => {
    let from = 0;
    for (const finder of finders) {
      finder.lastIndex = from;
      if (!finder.test(text)) return false;
      from = finder.lastIndex;
    }
    return true;
  };
}

/** A pattern in Java's syntax. What JavaScript would read differently is rewritten, and what it lacks throws. */
export function javaRegExp(pattern: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  let inClass = false;
  const source = pattern
    .slice(prefix.length)
    .replace(
      /\\Q(.*?)(?:\\E|$)|\\p\{(\w+)\}|\{\d+,?\d*\}|\\?[\s\S]/gsu,
      (token, quoted?: string, name?: string) => {
        const ranges = POSIX_CLASSES.get(token === '\\s' ? 'Space' : (name ?? ''));
        if (quoted !== undefined) return literally(quoted);
        if (ranges) return inClass ? ranges : `[${ranges}]`;
        if (/^\\[^\p{L}\p{N}]$/u.test(token)) return literally(token.slice(1));
        if (inClass && token === '[') throw new Error('a class inside a class is not supported');
        const closesNothing = !inClass && (token === ']' || token === '}');
        if (token === '[' || token === ']') inClass = token === '[';
        if (token === '$' && !inClass && !flags.includes('m')) return END;
        return closesNothing ? literally(token) : (ANCHORS.get(token) ?? token);
      },
    );
  return new RegExp(source, [...new Set(`${flags}u`)].join(''));
}
