import { nearest } from '../../errors/nearest.js';
import { quote } from '../../errors/quote.js';
import { BOOLEAN, NULL } from '../../frame/types.js';
import { arityOf, FUNCTIONS } from '../functions.js';
import { parseType } from './ddl.js';
import { literal, numberLiteral, textLiteral } from './literals.js';
import { Tokens } from './tokens.js';
import {
  AGGREGATES,
  type AggregateName,
  call,
  type Expression,
  INPUT_FILE_NAME,
  structFieldName,
} from './tree.js';

const COMPARISONS = ['<=>', '==', '=', '!=', '<>', '<=', '>=', '<', '>'];
const RESERVED = ['and', 'or', 'not', 'when', 'then', 'else', 'as', 'is', 'between'];
const TYPED_LITERALS = ['date', 'timestamp', 'timestamp_ntz', 'timestamp_ltz'];
/** Each operator in `a + b + c` adds a level to the tree, and so to the stack of whatever walks it. */
const MAX_HEIGHT = 1000;
/** `CASE x WHEN` repeats `x`, so a short text can mean a very large tree. */
const MAX_NODES = 1_000_000;

export function parseCondition(source: string, flag: string): Expression {
  const tokens = new Tokens(source, flag);
  const expression = parseExpression(tokens);
  if (tokens.next.kind === 'end') return expression;
  const isPython = tokens.is('&&') || tokens.is('&') || tokens.is('|');
  const hint = isPython
    ? '; conditions are joined with AND and OR'
    : tokens.next.kind === 'word'
      ? '; text needs quotes, and a name with spaces needs `backticks`'
      : '';
  throw tokens.expected('an operator or the end', hint);
}

/** Reads one expression, and leaves the tokens that follow it. */
export function parseExpression(tokens: Tokens, { aggregates = false } = {}): Expression {
  const { start } = tokens.next;
  const expression = new Parser(tokens, aggregates).expression();
  let level = [expression];
  for (let height = 0, size = 0; level.length > 0; height++) {
    size += level.length;
    if (size > MAX_NODES) throw tokens.error('more than the limit of a million parts', start);
    if (height > MAX_HEIGHT) throw tokens.error('more than the limit of 1,000 operators in one chain', start);
    level = level.flatMap((node) => ('operands' in node ? node.operands : []));
  }
  return expression;
}

class Parser {
  private isInAggregate = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly allowsAggregates: boolean,
  ) {}

  expression(): Expression {
    return this.tokens.nested(() => this.joined('or', () => this.joined('and', () => this.negation())));
  }

  private joined(word: string, operand: () => Expression): Expression {
    const operands = [operand()];
    while (this.tokens.accept(word)) operands.push(operand());
    return operands.length === 1 ? operands[0] : { kind: 'call', name: word, operands };
  }

  private negation(): Expression {
    if (!this.tokens.accept('not', '!')) return this.predicate();
    return call(
      'not',
      this.tokens.nested(() => this.negation()),
    );
  }

  private predicate(): Expression {
    const { tokens } = this;
    const value = this.comparison();
    if (tokens.accept('is')) {
      const negated = tokens.accept('not');
      const truth = tokens.accept('true', 'false');
      if (!truth) tokens.expect('null');
      if (!truth) return call(negated ? 'is not null' : 'is null', value);
      const test = call('<=>', value, { kind: 'literal', type: BOOLEAN, value: truth === 'true' });
      return negated ? call('not', test) : test;
    }
    const negated = tokens.accept('not');
    const word = tokens.accept('in', 'between', 'like', 'ilike', 'rlike');
    if (!word && negated) throw tokens.expected('IN, BETWEEN, LIKE, ILIKE or RLIKE');
    if (!word) return value;
    const others = word === 'in' ? this.list() : [this.comparison()];
    if (word === 'between') {
      tokens.expect('and');
      others.push(this.comparison());
    }
    const test: Expression = { kind: 'call', name: word, operands: [value, ...others] };
    return negated ? call('not', test) : test;
  }

  private comparison(): Expression {
    return this.chain(COMPARISONS, () =>
      this.chain(['+', '-', '||'], () => this.chain(['*', '/', '%'], () => this.signed())),
    );
  }

  private chain(marks: readonly string[], operand: () => Expression): Expression {
    let left = operand();
    for (let mark = this.tokens.accept(...marks); mark; mark = this.tokens.accept(...marks)) {
      if (mark === '!=' || mark === '<>') left = call('not', call('=', left, operand()));
      else left = call(mark === '==' ? '=' : mark === '||' ? 'concat' : mark, left, operand());
    }
    return left;
  }

  private signed(): Expression {
    const { tokens } = this;
    const sign = tokens.accept('-', '+');
    if (sign === '-' && tokens.next.kind === 'number') return numberLiteral(tokens, '-');
    if (sign)
      return call(
        sign === '-' ? 'negative' : 'positive',
        tokens.nested(() => this.signed()),
      );
    let value = this.primary();
    // The select list reads the `.*` of `user.*`.
    while (tokens.is('[') || (tokens.is('.') && !tokens.is('*', tokens.second))) {
      if (tokens.take().value === '.')
        value = { kind: 'field', name: tokens.identifier('a field name'), operands: [value] };
      else {
        value = call('item', value, this.expression());
        tokens.expect(']');
      }
    }
    return value;
  }

  private primary(): Expression {
    const { tokens } = this;
    const { kind, value, start } = tokens.next;
    if (kind === 'number') return numberLiteral(tokens, '');
    if (kind === 'text') return textLiteral(tokens);
    if (kind === 'name') return { kind: 'column', name: tokens.take().value };
    if (tokens.accept('(')) {
      const inner = this.expression();
      tokens.expect(')');
      return inner;
    }
    const word = value.toLowerCase();
    if (kind !== 'word' || RESERVED.includes(word)) throw tokens.expected('a column or a value');
    tokens.take();
    if (word === 'null') return { kind: 'literal', type: NULL, value: null };
    if (word === 'true' || word === 'false')
      return { kind: 'literal', type: BOOLEAN, value: word === 'true' };
    if (
      word === 'case' &&
      (tokens.next.kind !== 'mark' || tokens.is('(') || tokens.is('-')) &&
      tokens.next.kind !== 'end'
    )
      return this.cases();
    if (TYPED_LITERALS.includes(word) && tokens.next.kind === 'text') {
      return {
        kind: 'cast',
        type: parseType(new Tokens(word, '')),
        form: 'literal',
        operands: [textLiteral(tokens)],
      };
    }
    if (!tokens.is('(')) return { kind: 'column', name: value };
    if (word === 'input_file_name') {
      tokens.expect('(');
      tokens.expect(')');
      return { kind: 'column', name: INPUT_FILE_NAME };
    }
    const aggregate = AGGREGATES.find((name) => name === word);
    if (aggregate) return this.aggregate(aggregate, start);
    if (word === 'cast' || word === 'try_cast') return this.cast(word === 'cast' ? undefined : 'try');
    return this.functionCall(word, start);
  }

  private aggregate(name: AggregateName, start: number): Expression {
    const { tokens } = this;
    if (!this.allowsAggregates) {
      const hint = name === 'count' ? ', and --count-by counts rows' : '';
      throw tokens.error(`${name} is an aggregate, which belongs in --agg${hint}`, start);
    }
    if (this.isInAggregate) throw tokens.error('an aggregate cannot be inside another', start);
    tokens.expect('(');
    const distinct = tokens.is('distinct') && !tokens.is(')', tokens.second);
    if (distinct && name !== 'count') throw tokens.error('only count takes DISTINCT');
    if (distinct) tokens.take();
    this.isInAggregate = true;
    const operands = name === 'count' && !distinct && tokens.accept('*') ? [] : [this.expression()];
    this.isInAggregate = false;
    if (tokens.is(',')) throw tokens.error(`${name} takes 1 argument`, start);
    tokens.expect(')');
    return { kind: 'aggregate', name, distinct, operands };
  }

  /** Items in parentheses, of which there is at least one. */
  private list(item = (_position: number): Expression[] => [this.expression()]): Expression[] {
    const items: Expression[][] = [];
    this.tokens.expect('(');
    do items.push(item(items.length));
    while (this.tokens.accept(','));
    this.tokens.expect(')');
    return items.flat();
  }

  private functionCall(name: string, start: number): Expression {
    const { tokens } = this;
    const definition = FUNCTIONS.get(name);
    if (!definition) {
      const near = nearest(name, [...FUNCTIONS.keys(), ...AGGREGATES, 'cast', 'try_cast', 'input_file_name']);
      const hint = near ? `did you mean ${near}?` : `there are ${[...FUNCTIONS.keys()].join(', ')}`;
      throw tokens.error(`no function ${quote(name)}; ${hint}`, start);
    }
    const isEmpty = tokens.is(')', tokens.second) && tokens.accept('(') && tokens.accept(')');
    const operands = isEmpty ? [] : this.list(name === 'struct' ? (at) => this.structField(at) : undefined);
    const [least, most] = arityOf(definition);
    if (operands.length < least || operands.length > most) {
      const count = least === most ? least : `${least} or ${Number.isFinite(most) ? most : 'more'}`;
      throw tokens.error(
        `${name} takes ${count} argument${most > 1 ? 's' : ''}: ${name}(${definition.parameters})`,
        start,
      );
    }
    if (operands.length < most && definition.lastDefault !== undefined)
      operands.push(literal(definition.lastDefault));
    return { kind: 'call', name, operands };
  }

  /** The field's name and its value. */
  private structField(position: number): Expression[] {
    const value = this.expression();
    const name = this.tokens.accept('as')
      ? this.tokens.identifier('a field name')
      : structFieldName(value, position);
    return [literal(name), value];
  }

  private cast(form?: 'try'): Expression {
    this.tokens.expect('(');
    const value = this.expression();
    this.tokens.expect('as');
    const type = parseType(this.tokens);
    this.tokens.expect(')');
    return { kind: 'cast', type, form, operands: [value] };
  }

  private cases(): Expression {
    const { tokens } = this;
    const subject = tokens.is('when') ? undefined : this.expression();
    const operands: Expression[] = [];
    tokens.expect('when');
    do {
      const condition = this.expression();
      tokens.expect('then');
      operands.push(subject ? call('=', subject, condition) : condition, this.expression());
    } while (tokens.accept('when'));
    if (tokens.accept('else')) operands.push(this.expression());
    tokens.expect('end');
    return { kind: 'call', name: 'case', operands };
  }
}
