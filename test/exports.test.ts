import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseArguments } from '../src/cli/arguments.js';
import { DataError } from '../src/errors/errors.js';
import { findTable } from '../src/read/layout/table.js';
import { converted, SEED } from './support/in-process.js';

type Cell = string | number | boolean | null;
/** The names, and then each row. */
type Table = Cell[][];

interface Outcome {
  readonly table?: Table;
  /** The warnings, or the error. */
  readonly messages: string[];
}

const FLAGS = /--[a-z-]+(?: (?:'[^']*'|"'"|\d+\b|[.,](?= |$)|\S+=\w+|windows-\d+|skip\b))?(?= --|[ ,;]|$)/
  .source;

const words = (flags: string): string[] =>
  Array.from(flags.matchAll(/'([^']*)'|"([^"]*)"|\S+/g), (word) => word[1] ?? word[2] ?? word[0]);

/** The first flags that a message gives, as someone would copy them. */
const advised = (message: string): string =>
  new RegExp(`(?<= )${FLAGS}(?: ${FLAGS})*`).exec(message)?.[0] ?? '';

async function read(text: string | Buffer, flags = '', step?: number): Promise<Outcome> {
  const { input, steps } = parseArguments(words(flags));
  try {
    const { out, warnings } = await converted(text, { step, options: input, steps, orient: 'split' });
    const { columns, data } = JSON.parse(out);
    return { table: [columns, ...data], messages: warnings };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return { messages: [error.message] };
  }
}

/** A table from a short spelling: rows are separated by ` / `, cells by commas, and `~` is null. */
const table = (text: string): Table =>
  text
    .split(' / ')
    .map((row, at) =>
      row
        .split(',')
        .map((cell) => (cell === '~' ? null : at > 0 && /^-?[\d.]+$/.test(cell) ? Number(cell) : cell)),
    );

const lines = (count: number, line: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');

const PARTS = table('name,qty / bolt,5 / nut,7');
const BODY = 'name,qty\nbolt,5\nnut,7\n';

describe('following the first advice of each message gives the right table, in silence', () => {
  test.each<[string, string | Buffer, Table]>([
    ['row names', 's1\ts2\ngA\t5\t7\ngB\t0\t2\n', table('Unnamed: 0,s1,s2 / gA,5,7 / gB,0,2')],
    ['row names beside one column', 'n\ngA\t5\ngB\t0\n', table('Unnamed: 0,n / gA,5 / gB,0')],
    ["R's write.table", '"s1" "s2"\n"g A" 5 7\n"gB" 0 2\n', table('Unnamed: 0,s1,s2 / g A,5,7 / gB,0,2')],
    ['aligned columns', ' name   qty\n bolt     5\n nut      7\n', PARTS],
    ['aligned columns under comments', '# made, today\n# by hand\nname  qty\nbolt    5\nnut     7\n', PARTS],
    ['numbers between single spaces', 'x y z\n1 2 3\n4 5 6\n', table('x,y,z / 1,2,3 / 4,5,6')],
    ['a title', `Stock report\n\n${BODY}`, PARTS],
    [
      'comments past the first block',
      `${lines(4000, (at) => `##contig=<ID=c${at},note="a, b">`)}${BODY}`,
      PARTS,
    ],
    ['comments with another mark', `${lines(60, (at) => `% step ${at}, done`)}${BODY}`, PARTS],
    ['a row of units', 'mass,speed\nkg,m/s\n1,2\n', table('mass kg,speed m/s / 1,2')],
    ['one unit', 'name,mass\n,kg\nbolt,5\n', table('name,mass kg / bolt,5')],
    [
      'one unit beside a word',
      'name,mass\ntext,kg\nbolt,5\nnut,7\n',
      table('name text,mass kg / bolt,5 / nut,7'),
    ],
    [
      'levels and the name of the index',
      'k,a,b\nunit,kg,m\nid,,\nx,1,2\ny,3,4\n',
      table('k unit id,a kg,b m / x,1,2 / y,3,4'),
    ],
    [
      'merged cells above text',
      'Name,Home,,Tel\n,Road,Town,\nAna,High,Oslo,x\n',
      table('Name,Home Road,Town,Tel / Ana,High,Oslo,x'),
    ],
    [
      'merged cells that could be a title',
      ',Q1,,Q2,\nk,a,b,c,d\nx,1,2,3,4\n',
      table('k,Q1 a,b,Q2 c,d / x,1,2,3,4'),
    ],
    [
      'merged cells under a title',
      'Sales report,,,,\n,Q1,,Q2,\nk,a,b,c,d\nx,1,2,3,4\n',
      table('k,Q1 a,b,Q2 c,d / x,1,2,3,4'),
    ],
    [
      'merged cells above years',
      'Region,Sales,\n,2030,2031\nnorth,1,2\n',
      table('Region,Sales 2030,2031 / north,1,2'),
    ],
    [
      "a logger's station record",
      '"TOA5","hill","CR1000","1234","Std.22","CPU:a.CR1"\n"TIME","N","Temp"\n"TS","RN","C"\n"","","Avg"\n"2031-01-01 00:00",0,2.5\n"2031-01-01 00:10",1,2.75\n',
      table('TIME TS,N RN,Temp C Avg / 2031-01-01 00:00,0,2.5 / 2031-01-01 00:10,1,2.75'),
    ],
    ['a station record above one header row', `7246,DENVER,CO,39.7,-105.1\n${BODY}`, PARTS],
    [
      'a station record above text',
      'TOA5,hill,CR1000,1234\nname,town\nAna,Oslo\nBo,Rome\n',
      table('name,town / Ana,Oslo / Bo,Rome'),
    ],
    ['a header that is far too short', 'a,b\n1,2,3,4\n5,6,7,8\n', table('0,1,2,3 / 1,2,3,4 / 5,6,7,8')],
    ['no header', '1,x\n2,y\n3,z\n', table('0,1 / 1,x / 2,y / 3,z')],
    ['a totals row', `${BODY}Total,12\n`, PARTS],
    ['a totals row under a rule', `${BODY}--------\nGrand total,12\n\n`, PARTS],
    ['a totals row without a label', `${BODY}\n,12\nPage 1 of 1\n`, PARTS],
    ['notes after a blank line', `${BODY}\nAll figures are provisional\nAsk Ana\n`, PARTS],
    ['a padded note', `${BODY},\nSource: the shop,\n`, PARTS],
    ['a note with commas', `${BODY}Generated on May 5, 2031, by Ana\n`, PARTS],
    ['a note with one comma', `${BODY}Source: the shop, Oslo\n`, PARTS],
    ['a trailer record', 'id,a,b\n1,2,3\n4,5,6\nEND,2\n', table('id,a,b / 1,2,3 / 4,5,6')],
    ['a note under one column', 'n\n1\n2\nTotal: 3\n', table('n / 1 / 2')],
    ['a second table', `${BODY}\nnode,heard\nn1,6\n`, PARTS],
    ['a second table with a title', `${BODY},\nOther things,\nnode,heard\nn1,6\n`, PARTS],
    ['a second table of words', `${BODY}\nwho,town\nAna,Oslo\n`, PARTS],
    ['a wider second table', `${BODY}\na,b,c\n${lines(9, (at) => `${at},2,3`)}`, PARTS],
    ['a narrower second table', 'a,b,c\n1,2,3\n\nwho,town\nAna,Oslo\n', table('a,b,c / 1,2,3')],
    [
      'figures after a table of words',
      'a,b,c\nx,y,z\nu,v,w\n\nd,e,f\n1,2,3\n4,5,6\n',
      table('a,b,c / x,y,z / u,v,w'),
    ],
    ['totals, then a second table', `${BODY}Total,12\n\nnode,heard\nn1,6\n`, PARTS],
    ['wrapped lines', '"name;qty"\n"""bolt"";5"\n"nut;7"', PARTS],
    ['only some lines wrapped', 'name,qty\n"""bolt"",5"\n"nut",7\n', PARTS],
    ['single quotes', "name,qty\n'bolt',5\n'nut',7\n", PARTS],
    [
      'single quotes around commas',
      "name,qty\n'a,b',5\nnut,7\n",
      [
        ['name', 'qty'],
        ['a,b', 5],
        ['nut', 7],
      ],
    ],
    [
      'single quotes in a late row',
      `k,n\n${lines(120, () => 'a,1')}'a,b',5\n`,
      [['k', 'n'], ...Array(120).fill(['a', 1]), ['a,b', 5]],
    ],
    ['a dump', 'k\tv\na"\t\\N\n\\N\t\\N\nb\tx\\ty\\\\N\n', table('k,v / a",~ / ~,~ / b,x\ty\\N')],
    ['decimal commas in one column', 'price\n1,5\n2,5\n', table('price / 1.5 / 2.5')],
    ['an amount among numbers', `${BODY}pin,(2.50)\n`, [...PARTS, ['pin', -2.5]]],
    [
      'a second table with another delimiter',
      'name;qty\nbolt;5\nnut;7\n\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n',
      PARTS,
    ],
    [
      'a prompt above a grid',
      'mysql> select a, b;\n+------+-----+\n| name | qty |\n+------+-----+\n| bolt |   5 |\n| nut  |   7 |\n+------+-----+\n',
      PARTS,
    ],
    ['thousands', 'k;n\na;1.200\nb;-4\n', table('k,n / a,1200 / b,-4')],
    ['plus signs', 'k,n\na,+3.5E-02\nb,+5\n', table('k,n / a,0.035 / b,5')],
    ['plus signs on whole numbers', 'k,n\na,-3\nb,+5\n', table('k,n / a,-3 / b,5')],
    ['plus signs and decimal commas', 'k;n\na;+2,5\nb;-1,5\n', table('k,n / a,2.5 / b,-1.5')],
    ['padded numbers', 'name,qty\nbolt,5 \nnut,7 \n', PARTS],
    ['padded quotes', 'name,qty\n"bolt" ,5\nnut,7\n', PARTS],
    ['a word among numbers', `${BODY}pin,not known\ncap,1\n`, [...PARTS, ['pin', null], ['cap', 1]]],
    ['Windows-1252', Buffer.from('k,n\ncaf\xe9 \x80,1\n', 'latin1'), table('k,n / café €,1')],
  ])('%s', async (_, text, expected) => {
    let flags = '';
    let outcome = await read(text);
    expect(outcome.messages).not.toEqual([]);
    for (let round = 0; round < 3 && outcome.messages.length > 0; round++) {
      const [message] = outcome.messages;
      flags += ` ${advised(message)}`;
      outcome = await read(text, flags);
      expect(outcome.messages, flags).not.toContain(message);
    }
    expect(outcome, flags).toEqual({ table: expected, messages: [] });
  });

  test('content late in an unnamed column, in a single pass', async () => {
    const text = `a,,\n${lines(200, () => '1,,')}2,x,\n`;
    const { messages } = await read(text, '--no-infer');
    const outcome = await read(text, `--no-infer ${advised(messages[0])}`);
    expect(outcome.messages).toEqual([]);
    expect(outcome.table?.at(-1)).toEqual(['2', 'x', null]);
  });
});

describe('what is not data is left out with a warning, and --keep-noise keeps it', () => {
  test.each<[string, string, number, Table?, string?]>([
    ['a rule', 'name,qty\n----,---\nbolt,5\nnut,7\n', 1],
    ['a rule of one cell', 'name,qty\n========\nbolt,5\nnut,7\n', 1],
    ['a row count', `${BODY}\n(2 rows affected)\n`, 1],
    ['the header again', 'name,qty\nbolt,5\n\ufeffname,qty\nnut,7\n', 1],
    ['the header again, quoted and after a blank line', 'name,qty\nbolt,5\n\n"name","qty"\nnut,7\n', 1],
    [
      'the header again, with an unnamed first column',
      '"",qty\nbolt,5\n"",qty\nnut,7\n',
      1,
      table('Unnamed: 0,qty / bolt,5 / nut,7'),
    ],
    [
      'two header rows again',
      'name,qty\n,kg\nbolt,5\nname,qty\n,kg\nnut,7\n',
      2,
      table('name,qty kg / bolt,5 / nut,7'),
      '--header-rows 2',
    ],
    ['the header again, padded', 'name , qty \nbolt,5\nname , qty \nnut,7\n', 1, PARTS, '--trim'],
    ['pages', 'name,qty\n----,---\nbolt,5\nname,qty\n----,---\nnut,7\n', 3],
  ])('%s', async (_, text, count, expected = PARTS, flags = '') => {
    const { table: found, messages } = await read(text, flags);
    expect(found).toEqual(expected);
    expect(new Set(messages.map(advised))).toEqual(new Set(['--keep-noise']));
    const kept = await read(text, `${flags} --keep-noise`);
    expect(kept.table).toHaveLength(PARTS.length + count);
    expect(kept.messages.join()).not.toContain('--keep-noise');
  });

  test('around aligned columns, once their advice is followed', async () => {
    const text = 'id   name a \n---- ---- --\n   1 bolt x \n   2 nut  y \n\n(2 rows affected)\n';
    const { table: found, messages } = await read(text, advised((await read(text)).messages[0]));
    expect(found).toEqual(table('id,name,a / 1,bolt,x / 2,nut,y'));
    expect(messages.map(advised)).toEqual(['--keep-noise', '--keep-noise']);
  });

  test('around one column', async () => {
    expect((await read('name\n----\nbolt\n\n(1 row affected)\n')).table).toEqual(table('name / bolt'));
  });
});

describe('read in silence', () => {
  test.each<[string, string, Table, string?]>([
    ['Markdown without borders', 'name | qty\n--- | ---\nbolt | 5\nnut | 7\n', PARTS],
    [
      'Markdown with escapes',
      '|a\\_b|c|\n|-|-|\n|&lt;x&gt;<br>&amp;|&#32;C:\\new & \\*|\n|-|-|\n| | |',
      table('a_b,c / <x>\n&, C:\\new & * / -,- / ~,~'),
    ],
    [
      'psql',
      ' name | qty \n------+-----\n a|b  |   5\n      |    \n(2 rows)\n\n',
      table('name,qty / a|b,5 / ~,~'),
    ],
    ['psql with one column', ' n \n---\n 1\n 2\n(2 rows)\n', table('n / 1 / 2')],
    [
      'MySQL',
      '+------+---+\n| name | n |\n+------+---+\n| NULL | 5 |\n| "a   | 7 |\n+------+---+\n2 rows in set (0.00 sec)\n',
      table('name,n / ~,5 / "a,7'),
    ],
    ['a grid of one column', '+---+\n|  n|\n+---+\n|  1|\n+---+\nonly showing top 1 row\n\n', table('n / 1')],
    ['two colons', 'name::qty\nbolt::5\nnut::7\n', PARTS],
    [
      'two colons beside commas and bars',
      '1::Up, The::A|B\n2::Go::C\n',
      [
        ['0', '1', '2'],
        [1, 'Up, The', 'A|B'],
        [2, 'Go', 'C'],
      ],
      '--no-header',
    ],
    ['two bars around a single one', 'a||b\n1||x|y\n2||z\n', table('a,b / 1,x|y / 2,z')],
    [
      'spaces before names that hold commas',
      '"a", "b, c"\n"x",1\n',
      [
        ['a', 'b, c'],
        ['x', 1],
      ],
    ],
    ['an exponent among decimal commas', 'k;v\na;0,25\nb;6e-6\n', table('k,v / a,0.25 / b,0.000006')],
    ['a row of dashes that is data', 'a,b\n-,-\nx,y\n', table('a,b / -,- / x,y')],
    ['dashes that stand for null', 'a,b\n---,---\nx,---\n', table('a,b / ---,--- / x,---')],
    ['an empty column between single bars', 'a|b|c\n1||3\n2||4\n', table('a,b,c / 1,~,3 / 2,~,4')],
    ['a blank line inside a table', 'a,b\nx,y\n\nu,v\nw,z\n', table('a,b / x,y / u,v / w,z')],
    ['double spacing', 'name,qty\n\nbolt,5\n\nnut,7\n\n', PARTS],
    ['Windows paths beside \\N', 'a\tb\nC:\\Users\\tom\t\\N\n', table('a,b / C:\\Users\\tom,\\N')],
    ['a word that is also the name of its one column', 'word\nan\nword\n', table('word / an / word')],
    ['names of two words', 'full name\nAna Li\nBo Wu\n', table('full name / Ana Li / Bo Wu')],
    ['one column with colons', 'type\nstd::a::b\nstd::c::d\n', table('type / std::a::b / std::c::d')],
    ['one quoted column with commas', '"Last, First"\n"Li, Ana"\n', [['Last, First'], ['Li, Ana']]],
    ['apostrophes', "a,b\n'tis,it's\n'70s,x\n", table("a,b / 'tis,it's / '70s,x")],
    ['country codes', 'a,b\nx,+44\ny,+1\n', table('a,b / x,+44 / y,+1')],
    ['a film called Total Recall', `${BODY}Total Recall,9\n`, [...PARTS, ['Total Recall', 9]]],
    ['hashtags', `tag\n${lines(12, () => '#a')}b\n`, [['tag'], ...Array(12).fill(['#a']), ['b']]],
    [
      'Markdown inside a cell',
      'k,v\n1,"x\n| a |\n| --- |\n| b |"\n',
      table('k,v / 1,x\n| a |\n| --- |\n| b |'),
    ],
    ['three decimals beside a decimal point', 'a;b\n1.200;0.5\n4;1\n', table('a,b / 1.2,0.5 / 4,1')],
    ['a DOS end-of-file mark', `${BODY}\x1a`, PARTS, '--keep-empty-rows'],
    ['a totals row that is confirmed', `${BODY}Total,12\n`, [...PARTS, ['Total', 12]], '--skip-footer 0'],
    [
      'the second table of words',
      'who,town\nAna,Oslo\n\nitem,colour\nbolt,red\n',
      table('item,colour / bolt,red'),
      '--table 2',
    ],
    ['the third table', `a,b\n1,2\n\nOthers\nx,y,z\n1,2,3\n\n\n${BODY}`, PARTS, '--table 3'],
    ['the second of two tables with one header', `name,qty\npin,1\n\n${BODY}`, PARTS, '--table 2'],
    [
      'the second grid',
      '+-+-+\n|a|b|\n+-+-+\n|1|2|\n+-+-+\n\n+----+---+\n|name|qty|\n+----+---+\n|bolt|  5|\n| nut|  7|\n+----+---+\n',
      PARTS,
      '--table 2',
    ],
    [
      "MySQL's escapes",
      'a,b\n"x\\"y\\n",1\\\n2\\,\\0\\r\\b\\f\\v\\Z\n',
      [
        ['a', 'b'],
        ['x"y\n', '1\n2,\0\r\b\f\v\x1a'],
      ],
      '--unescape',
    ],
  ])('%s', async (_, text, expected, flags) => {
    expect(await read(text, flags)).toEqual({ table: expected, messages: [] });
  });

  test('seeded clean tables', async () => {
    const some = (...cells: string[]) => fc.constantFrom(...cells).map((cell) => [cell, cell] as const);
    const number = (spell: (n: number) => string) =>
      fc.integer({ min: -3000, max: 3000 }).map((n) => [spell(n), Number(spell(n))] as const);
    const kinds = [
      number(String),
      number((n) => (n / 7).toFixed(2)),
      some(
        'Oslo',
        'New York',
        "O'Neil",
        'a, b',
        'say "hi"',
        'x|y',
        '-',
        'C:\\new\\table',
        'a::b',
        'two\nlines',
        '#1',
      ),
      some('2031-01-05', '2030-12-31'),
      some('red', 'green'),
    ];
    const tables = fc.array(fc.constantFrom(...kinds), { minLength: 2, maxLength: 5 }).chain((columns) => {
      const [first, ...others] = columns;
      const row = fc.tuple(first, ...others.map((cell) => fc.option(cell, { nil: ['', null] as const })));
      return fc.array(row, { minLength: 1, maxLength: 12 });
    });
    await fc.assert(
      fc.asyncProperty(
        tables,
        fc.constantFrom(',', '\t', ';', '|'),
        fc.nat(20),
        async (rows, delimiter, gap) => {
          const names = ['id', 'first name', 'Total', 'x', 'note'].slice(0, rows[0].length);
          const quoted = (cell: string): string =>
            cell.includes(delimiter) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
          const text = [names, ...rows.map((row) => row.map(([cell]) => quoted(cell)))]
            .map((cells, at) => `${cells.join(delimiter)}\n${at === gap ? '\n' : ''}`)
            .join('');
          const expected = [names, ...rows.map((row) => row.map(([, value]) => value))];
          expect(await read(text), text).toEqual({ table: expected, messages: [] });
        },
      ),
      { ...SEED, numRuns: 100 },
    );
  });
});

describe('the same late as early', () => {
  const ENDINGS = [
    ['name,qty\npin,1\n', ''],
    ['Total,12\n\nSource: the shop\n', ''],
    ['Total,12\n\nSource: the shop\n', '--skip-footer 3'],
    ['"a"b,1\nx,2\nTotal,12\n', '--skip-footer 1'],
    ['\n\nOthers\nnode,heard\nn1,6\n', ''],
    ['\nnode,heard\nn1,6\n', '--table 1'],
    ['\nnode,heard\nn1,6\n', '--table 2'],
    ['\\N,1\na\\tb,2\n', '--trim'],
  ];
  const withoutLines = ({ table: found, messages }: Outcome) => ({
    last: found?.slice(-2),
    messages: messages.map((message) => message.replace(/line \d+/, '')),
  });

  test.each(ENDINGS)('%j %s', async (ending, flags) => {
    const early = await read(`name,qty\n${'bolt,5\n'.repeat(3)}${ending}`, flags);
    // The ending moves across the end of the first block, and then lies past the sample and past a full block of rows.
    for (const count of [1166, 1168, 1169, 1170, 33_887]) {
      const late = await read(`name,qty\n${'bolt,5\n'.repeat(count)}${ending}`, flags);
      expect(withoutLines(late)).toEqual(withoutLines(early));
      expect(late.table).toHaveLength((early.table?.length ?? 0) + (flags === '--table 2' ? 0 : count - 3));
    }
  });

  test.each(ENDINGS)('%j %s, from a pipe in small pieces', async (ending, flags) => {
    const text = `name,qty\n${`${'x'.repeat(700)},5\n`.repeat(100)}${ending}`;
    const whole = await read(text, `${flags} --no-infer`, text.length);
    for (const step of [61, 467]) expect(await read(text, `${flags} --no-infer`, step)).toEqual(whole);
  });

  test('a footer longer than a block', async () => {
    const { table: found } = await read(`${BODY}${'x,1\n'.repeat(70_000)}`, '--skip-footer 70000');
    expect(found).toEqual(PARTS);
  });
});

test.each([
  ['a table that is not there', BODY, '--table 2', /found only 1 table/],
  ['too many blank names', `${','.repeat(100_001)}\n${BODY}`, '', /line 1: more than the limit of 100,000/],
  [
    'aligned cells that hold spaces',
    'ID   STATUS\na1   Up 2 days\nb2   Exited\n',
    '',
    /look aligned.*each line is one cell/,
  ],
  ['a short last row', `${BODY}pin\n`, '', /line 4.*filled with nulls/],
])('%s is reported', async (_, text, flags, message) => {
  expect((await read(text, flags)).messages).toEqual([expect.stringMatching(message)]);
});

test('rows that are split already are read in the same way, in blocks of any size', async () => {
  const sheet = `Report,\n,\na,b\n${'x,1\n'.repeat(120)},\n# note,\n${BODY}name,qty\nTotal,12`;
  const rows = sheet.split('\n').map((line, at) => ({ cells: line.split(','), line: at + 1 }));
  for (const size of [1, 7, 500]) {
    const blocks = async function* () {
      for (let at = 0; at < rows.length; at += size) yield rows.slice(at, at + size);
    };
    const options = { table: '2', skipFooter: 1, comment: '#' };
    const causes: string[] = [];
    const found = await findTable(blocks(), {
      options,
      name: 's',
      place: String,
      warn: (cause) => causes.push(cause),
    });
    const cells = [found.top.names];
    for await (const block of found.blocks) cells.push(...block.map((row) => row.cells));
    expect({ cells, causes }).toEqual({
      cells: PARTS.map((row) => row.map(String)),
      causes: ['repeated header'],
    });
  }
});
