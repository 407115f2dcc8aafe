import { PARSED_TYPES } from '../../cast/parse-cells.js';
import { UsageError } from '../../errors/errors.js';
import { MAX_COLUMNS } from '../../errors/limits.js';
import { nearest } from '../../errors/nearest.js';
import { quote } from '../../errors/quote.js';
import {
  ANY_TIMESTAMP,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  type Field,
  INT,
  MIXED,
  NULL,
  STRING,
} from '../../frame/types.js';
import { Tokens } from './tokens.js';

const SIMPLE_TYPES = new Map(
  (
    [
      [STRING, 'string str text varchar char'],
      [BOOLEAN, 'boolean bool'],
      [{ ...INT, bits: 8 }, 'tinyint byte'],
      [{ ...INT, bits: 16 }, 'smallint short'],
      [INT, 'int integer'],
      [BIGINT, 'bigint long'],
      [{ ...DOUBLE, bits: 32 }, 'float real'],
      [DOUBLE, 'double'],
      [{ kind: 'binary' }, 'binary'],
      [{ kind: 'date' }, 'date'],
      [{ kind: 'time', unit: 'us' }, 'time'],
      [ANY_TIMESTAMP, 'timestamp datetime'],
      [{ kind: 'timestamp', unit: 'us', instant: true }, 'timestamp_ltz'],
      [{ kind: 'timestamp', unit: 'us', instant: false }, 'timestamp_ntz'],
      [MIXED, 'variant'],
      [NULL, 'void'],
    ] as [DataType, string][]
  ).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);
const OTHER_TYPES = ['decimal', 'dec', 'numeric', 'interval', 'array', 'map', 'struct'];
const INTERVAL_FIELDS = ['day', 'hour', 'minute', 'second'];
const MAX_PRECISION = 1000;
const NAME_BEFORE_TYPE = /\s*`((?:[^`]|``)*)`\s*=|([^=]+)=/y;

/** `name STRING NOT NULL, tags ARRAY<STRING>`, or the same inside `STRUCT<…>`. */
export function parseDdl(source: string, flag: string): readonly Field[] {
  const tokens = new Tokens(source, flag);
  const isWrapped = tokens.is('struct') && tokens.is('<', tokens.second);
  const whole = isWrapped ? parseType(tokens) : undefined;
  const fields = whole?.kind === 'struct' ? whole.fields : parseFields(tokens);
  tokens.expectEnd('"," or the end');
  return fields;
}

export function parseTypeText(source: string, flag: string): DataType {
  const tokens = new Tokens(source, flag);
  const type = parseType(tokens);
  tokens.expectEnd('the end');
  return type;
}

/** `zip=string,joined=date`. A name is everything before its `=`, so it needs no backticks. */
export function parseTypeList(source: string, flag: string): Field[] {
  const fields: Field[] = [];
  const tokens = new Tokens(source, flag, source.length);
  for (let start = 0; ; start = tokens.next.end) {
    NAME_BEFORE_TYPE.lastIndex = start;
    const [lead, quoted, bare] = NAME_BEFORE_TYPE.exec(source) ?? [];
    if (lead === undefined)
      throw new UsageError(`${flag}: expected NAME=TYPE, found ${quote(source.slice(start))}`);
    // The name may hold any character, so it is passed over as one token.
    tokens.next = { kind: 'name', value: lead, start, end: start + lead.length };
    tokens.take();
    const word = tokens.accept('json', 'auto') as keyof typeof PARSED_TYPES | undefined;
    const name = quoted?.replaceAll('``', '`') ?? bare.trim();
    fields.push(parseField(tokens, name, word && PARSED_TYPES[word]));
    if (tokens.next.kind === 'end') return fields;
    if (!tokens.is(',')) throw tokens.expected('"," or the end');
  }
}

function parseFields(tokens: Tokens): Field[] {
  const fields = new Map<string, Field>();
  do {
    const { start } = tokens.next;
    const name = tokens.next.kind === 'number' ? tokens.take().value : tokens.identifier('a column name');
    if (fields.has(name)) throw tokens.error(`${quote(name)} is declared twice`, start);
    if (fields.size === MAX_COLUMNS) throw tokens.error('more than the limit of 100,000 columns', start);
    tokens.accept(':');
    fields.set(name, parseField(tokens, name));
  } while (tokens.accept(','));
  return [...fields.values()];
}

function parseField(tokens: Tokens, name: string, type = parseType(tokens)): Field {
  const required = tokens.accept('not') !== undefined;
  if (required) tokens.expect('null');
  if (tokens.accept('comment') && tokens.take().kind !== 'text') throw tokens.expected('a comment in quotes');
  return { name, type, required };
}

export function parseType(tokens: Tokens): DataType {
  const name = tokens.next.kind === 'word' ? tokens.next.value.toLowerCase() : '';
  const simple = SIMPLE_TYPES.get(name);
  if (!simple && !OTHER_TYPES.includes(name)) {
    const near = nearest(name, [...SIMPLE_TYPES.keys(), ...OTHER_TYPES]);
    throw tokens.expected(
      'a type',
      near ? `; did you mean ${near.toUpperCase()}?` : ', such as STRING, BIGINT, DOUBLE or DATE',
    );
  }
  const { start } = tokens.take();
  if (name === 'array' || name === 'map' || name === 'struct')
    return tokens.nested(() => parseNested(tokens, name));
  if (name === 'interval') {
    do if (!tokens.accept(...INTERVAL_FIELDS)) throw tokens.expected('DAY, HOUR, MINUTE or SECOND');
    while (tokens.accept('to'));
    return { kind: 'duration', unit: 'us' };
  }

  const sizes = !simple || /char$|^time$/.test(name) ? parseSizes(tokens) : [];
  if (simple) return simple.kind === 'time' && sizes[0] > 6 ? { kind: 'time', unit: 'ns' } : simple;
  const [precision = 10, scale = 0] = sizes;
  if (precision < 1 || precision > MAX_PRECISION || scale > precision) {
    throw tokens.error(
      `a decimal's precision is from 1 to ${MAX_PRECISION}, and its scale no greater`,
      start,
    );
  }
  return { kind: 'decimal', precision, scale };
}

function parseSizes(tokens: Tokens): number[] {
  const sizes: number[] = [];
  if (!tokens.accept('(')) return sizes;
  do {
    if (tokens.next.kind !== 'number' || !/^\d+$/.test(tokens.next.value))
      throw tokens.expected('a whole number');
    sizes.push(Number(tokens.take().value));
  } while (sizes.length < 2 && tokens.accept(','));
  tokens.expect(')');
  return sizes;
}

function parseNested(tokens: Tokens, name: string): DataType {
  tokens.expect('<');
  let type: DataType;
  if (name === 'struct')
    type = { kind: 'struct', fields: tokens.next.value.startsWith('>') ? [] : parseFields(tokens) };
  else if (name === 'array') type = { kind: 'list', item: parseType(tokens) };
  else {
    const key = parseType(tokens);
    tokens.expect(',');
    type = { kind: 'map', key, value: parseType(tokens) };
  }
  tokens.expect('>');
  return type;
}
