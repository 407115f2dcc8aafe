import { describe, expect, test, vi } from 'vitest';
import { SpillFile } from '../src/write/spill-file.js';
import { interruptible, withVisibleControls } from '../src/write/terminal.js';
import { converted } from './support/in-process.js';

test.each([
  ['csv', 'a,b\n"\\u001b[2J\\u009b\\r\né",1'],
  ['tsv', 'a\tb\n"\\u001b[2J\\u009b\\r\né"\t1'],
  ['markdown', '| a | b |\n| --- | --- |\n| \\u001b\\[2J\\u009b<br>é | 1 |'],
  ['python', "{'a': {0: '\\x1b[2J\\x9b\\r\\né'}, 'b': {0: 1}}"],
])('%s sends no control character to a terminal', async (to, expected) => {
  const input = JSON.stringify([{ a: '\x1b[2J\x9b\r\né', b: 1 }]);
  expect((await converted(input, { to, forTerminal: true })).out).toBe(expected);
});

test('a control character is spelled out even if its bytes come apart', async () => {
  const shown = [];
  const sink = withVisibleControls({ write: async (text) => void shown.push(text) });
  for (const byte of Buffer.from('é\x9b')) await sink.write(Uint8Array.of(byte));
  expect(shown.join('')).toBe('é\\u009b');
});

describe('the event loop, which delivers Ctrl-C, gets a turn', () => {
  /** Runs `work` on a sink, and returns the most bytes that it wrote within one turn. */
  async function mostBytesInOneTurn(work, onWrite = () => {}) {
    let [bytes, most] = [0, 0];
    await work({
      async write(data) {
        if (bytes === 0) setImmediate(() => (bytes = 0));
        bytes += data.length;
        most = Math.max(most, bytes);
        onWrite();
      },
    });
    return most;
  }

  test('within a large write to a terminal', async () => {
    expect(await mostBytesInOneTurn((sink) => interruptible(sink).write(Buffer.alloc(1e6)))).toBeLessThan(
      70_000,
    );
  });

  test('while a spill file is replayed to a slow sink', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const replay = (sink) =>
      SpillFile.use(async (spill) => {
        await spill.add(0, Buffer.alloc(4e6));
        await spill.replay(0, sink);
      });
    const most = await mostBytesInOneTurn(replay, () => vi.advanceTimersByTime(200)).finally(
      vi.useRealTimers,
    );
    expect(most).toBeLessThan(600_000);
  });
});

describe('a grid on a narrow terminal', () => {
  const grid = async (terminalWidth, csv = 'one,two,three,four,five\n1,2,3,4,5\n') =>
    (await converted(csv, { to: 'table', terminalWidth })).out.split('\n');

  test('is whole if it just fits', async () => {
    expect((await grid(25))[1]).toBe('|one|two|three|four|five|');
  });

  test('loses its middle columns, and says so', async () => {
    expect(await grid(18)).toEqual([
      '+---+---+---+----+',
      '|one|two|...|five|',
      '+---+---+---+----+',
      '|  1|  2|...|   5|',
      '+---+---+---+----+',
      'only showing 3 of 5 columns; --select chooses others',
    ]);
  });

  test('is never wider than the terminal', async () => {
    for (let width = 9; width < 25; width++) expect((await grid(width))[0].length).toBeLessThanOrEqual(width);
  });

  test('always has its first column', async () => {
    expect((await grid(2))[1]).toBe('|one|...|');
    expect((await grid(2, 'one\n1\n'))[1]).toBe('|one|');
  });
});

test('a grid lines up wide characters, and shortens a cell by characters', async () => {
  const { out } = await converted(`a,b\n日本,${'😀'.repeat(30)}\ne\u0301\u200b,${'😀'.repeat(18)}\n`, {
    to: 'table',
  });
  expect(out.split('\n').slice(3, 5)).toEqual([
    `|日本|${'😀'.repeat(17)}...|`,
    `|   e\u0301\u200b| ${'😀'.repeat(18)}|`,
  ]);
});

test('each kind of JSON token has its colour', async () => {
  const palette = Object.fromEntries(
    ['key', 'string', 'number', 'word'].map((kind) => [kind, { open: `<${kind}>`, close: '</>' }]),
  );
  const { out } = await converted('[{"a":[-1,"x,\\"",null,{}]}]', { first: true, indent: 1, palette });
  expect(out).toBe(
    '{\n <key>"a"</>: [\n  <number>-1</>,\n  <string>"x,\\""</>,\n  <word>null</>,\n  {}\n ]\n}',
  );
});
