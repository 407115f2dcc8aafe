import { setFlagsFromString } from 'node:v8';
import { expect, test } from 'vitest';
import { converted } from './support/in-process.js';

const TABLE = 'n,s\n1,yes\n2,no\n3,12:30\n,[x]\n';
const replaced = (rules, input = TABLE, steps = {}) =>
  converted(input, { orient: 'list', steps: { replace: [rules].flat(), ...steps } });
const UNCHANGED = { n: [1, 2, 3, null], s: ['yes', 'no', '12:30', '[x]'] };

test.each([
  ['[1,2,3]=[10,20,30]', { n: [10, 20, 30, null] }],
  ['(1, 2) = (10, None)', { n: [10, null, 3, null] }],
  ['[1, None]=5000', { n: [5000, 2, 3, 5000] }],
  ['[1,2]=None', { n: [null, null, 3, null] }],
  ['[1,np.nan]=0', { n: [0, 2, 3, 0] }],
  ['(1,)=7', { n: [7, 2, 3, null] }],
  ['1,2=[10,20]', { n: [10, 20, 3, null] }],
  ['n:[1,2]=[2,1]', { n: [2, 1, 3, null] }],
  ["['12:30', 'a=b']=noon", { s: ['yes', 'no', 'noon', '[x]'] }],
  ["s:['yes','no']=[True,False]", { s: [true, false, '12:30', '[x]'] }],
  ['[yes,no]=[y,n]', { s: ['y', 'n', '12:30', '[x]'] }],
  ['[x]=y', { s: ['yes', 'no', '12:30', 'y'] }],
  ['[x],[y]=z', { s: ['yes', 'no', '12:30', 'z'] }],
  ['{1: 1000, None: 0, yes: "y",}', { n: [1000, 2, 3, 0], s: ['y', 'no', '12:30', '[x]'] }],
  ["{'n': {1: 5}, s: {'no': None}}", { n: [5, 2, 3, null], s: ['yes', null, '12:30', '[x]'] }],
  ['n:{1: {a: [{2: 3}]}}', { n: [{ a: [{ 2: 3 }] }, 2, 3, null] }],
  ['[(1, 2), (2, 1)]', { n: [2, 1, 3, null] }],
  [['1=5', 'n:1,2=6', '2=7'], { n: [6, 7, 3, null] }],
  [['s:/e/=E', 'yes=y', 'no=n', '/o/=0'], { s: ['y', 'n0', '12:30', '[x]'] }],
  [['/(?<first>y)(e)/=$2$<first>$$$&$3$21', '/s|e/=_'], { s: ['y__', 'no', '12:30', '[x]'] }],
  [['/(?<first>y)(e)/=$2$<first>$$$&$3$21', '/s/=_'], { s: ['ey$ye$3e1_', 'no', '12:30', '[x]'] }],
  [[String.raw`/\:/=null`, 'yes=1'], { s: [1, 'no', null, '[x]'] }],
])('%s', async (rules, changed) => {
  const { out, warnings } = await replaced(rules);
  expect([JSON.parse(out), warnings]).toEqual([{ ...UNCHANGED, ...changed }, []]);
});

test.each([
  ['[1,2,3]=[10,20]', /3 and 2 values/],
  ['[1,2]=[10]', /2 and 1 values/],
  ['[inf,-inf]=0', /infinity/],
  ['1', /OLD=NEW/],
  ['1=2=3', /one "="/],
  ['"a=b', /not closed/],
  ['{1: os.x()}', /"os.x"/],
  ['{1: 2,\n3}', /line 2/],
  ['{1, 2}', /expected an object/],
  ['{"n": {}, "1": 2}', /every value is a dict/],
  ['/(/=x', /not valid/],
  ['/a/y=x', /flags among/],
])('%s is refused', async (rule, message) => {
  await expect(replaced(rule)).rejects.toThrow(message);
});

test.each([
  ['s:yes,no=true,false', [true, false, '12:30', '[x]']],
  [`s:yes,"it's"=1,0`, [1, 'no', '12:30', '[x]']],
])('%s warns that it writes text, and gives a dict that does not', async (rule, s) => {
  const [warning] = (await replaced(rule)).warnings;
  const dict = /use --replace '(.*)', or/.exec(warning)[1].replaceAll(String.raw`'\''`, "'");
  const { out, warnings } = await replaced(dict);
  expect([JSON.parse(out).s, warnings]).toEqual([s, []]);
  expect((await replaced('s:yes="true"')).warnings).toEqual([]);
});

test.each([
  ['tinyint', '1,2=1000,null', '[1000,null,3,null]'],
  ['decimal(3,1)', '1=0.25', '[0.25,2.00,3.00,null]'],
  ['decimal(3,0)', '1=12345678901234567890', '[12345678901234567890,2,3,null]'],
  ['float', '1=0.5', '[0.5,2.0,3.0,null]'],
  ['float', '1=0.123456789012', '[0.123456789012,2.0,3.0,null]'],
  ['double', '1=1e999', '[1e999,2.0,3.0,null]'],
])('in a column of %s, %s', async (type, rule, values) => {
  const { out } = await replaced(rule, TABLE, { types: [`n=${type}`], select: ['n'] });
  expect(out).toBe(`{"n":${values}}`);
});

test('a pattern that overflows the stack is an error with its row', async () => {
  const input = `s\nshort\n${'ab'.repeat(8_000_000)}\n`;
  await expect(replaced('/^(a|b)*$/=x', input)).rejects.toThrow(/row 2, column "s": a pattern of --replace/);
});

test('a large dict serves every column of a wide table', async () => {
  const numbers = Array.from({ length: 2000 }, (_, n) => n);
  const dict = JSON.stringify(Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [n, n + 1])));
  const { out } = await replaced(dict, `${numbers.map((n) => `c${n}`)}\n${numbers}\n`);
  expect(Object.values(JSON.parse(out))).toEqual(numbers.map((n) => [n + 1]));
});

test.each([
  ['/^.$/=x', ['x', 'x', 'x', 'p{L}']],
  [String.raw`/^\p{L}$/=x`, ['x', '😀', 'x', 'p{L}']],
  [String.raw`/^\u{61}/=x`, ['x', '😀', 'ſ', 'p{L}']],
  ['/^😀?a/=x', ['x', '😀', 'ſ', 'p{L}']],
  [String.raw`/^\ud83d\ude00?a/=x`, ['x', '😀', 'ſ', 'p{L}']],
  ['/s/i=x', ['a', '😀', 'x', 'p{L}']],
])('%s matches by Unicode characters', async (rule, s) => {
  expect(JSON.parse((await replaced(rule, 's\na\n😀\nſ\np{L}\n')).out)).toEqual({ s });
});

test("a runaway pattern is one that V8's linear engine can finish", async () => {
  setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks');
  const text = `${'a'.repeat(60)}!`;
  expect((await replaced('/^(a+)+$/=x', `s\naa\n${text}\n`)).out).toBe(`{"s":["x","${text}"]}`);
});
