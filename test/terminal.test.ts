// The command on a real pseudo-terminal, which util-linux's `script` provides.
import { describe, test } from 'vitest';
import { hasBash, hasCommand, shell } from './support/shell.js';

/** Both output streams arrive on the terminal, with a carriage return before each line feed. */
async function onTerminal(command, typed = 'sleep 0') {
  const line = `stty cols 80; ${command.replaceAll('todict', '"$NODE" "$COMMAND"')}`;
  const run = await shell(
    `unset NO_COLOR; export TERM=xterm SHELL=/bin/bash; read -r -d '' line <<'END'\n${line}\nEND\n{ ${typed}; } | script -qec "$line" /dev/null`,
  );
  return { ...run, out: run.out.replaceAll('\r\n', '\n') };
}

describe.skipIf(!hasBash || !hasCommand('script')).concurrent('on a terminal', () => {
  test('JSON is indented and coloured', async ({ expect }) => {
    expect(await onTerminal('todict series.csv --first')).toEqual({
      status: 0,
      err: '',
      out: '{\n  \x1b[34m\x1b[1m"v"\x1b[22m\x1b[39m: \x1b[36m0\x1b[39m\n}\n',
    });
  });

  test('NO_COLOR and --indent 0 turn that off, and a control character is spelled out', async ({
    expect,
  }) => {
    const run = await onTerminal(`printf 'a\\n\\302\\233\\n' > f; NO_COLOR=1 todict f --first --indent 0`);
    expect(run).toEqual({ status: 0, err: '', out: '{"a":"\\u009b"}\n' });
  });

  test('no input gives a short help', async ({ expect }) => {
    const run = await onTerminal('todict');
    expect(run).toMatchObject({
      status: 2,
      err: '',
      out: expect.stringMatching(/^Examples:.*lists the options\.\n$/s),
    });
  });

  test('binary formats are refused', async ({ expect }) => {
    const run = await onTerminal('todict people.csv --to parquet');
    expect(run).toMatchObject({
      status: 2,
      err: '',
      out: expect.stringMatching(/^todict: .*--output FILE.*\n$/),
    });
  });

  test('long work shows its progress, and then clears the line', async ({ expect }) => {
    // The input stays open until the line has been seen, however busy the machine is.
    const slowInput = '{ echo a; until grep -q wrote seen 2> /dev/null; do sleep 0.1; done; echo 1; }';
    const run = await shell(
      `export TERM=xterm SHELL=/bin/bash; script -qefc '${slowInput} | "$NODE" "$COMMAND" --output o.json' seen; cat o.json`,
    );
    expect(run).toMatchObject({ status: 0, err: '' });
    expect(run.out).toContain('todict: read 0.0 kB, wrote');
    expect(run.out.endsWith('\r\x1b[K{"a":{"0":1}}\n')).toBe(true);
  });

  test('Ctrl-C ends a run and leaves no file', async ({ expect }) => {
    const typed =
      'until ls -A o 2> /dev/null | grep -q tmp; do sleep 0.1; done; printf "\\003"; until test -e ended; do sleep 0.1; done';
    // A program that fed the input would die of Ctrl-C too, and its end could arrive before the signal.
    const run = await onTerminal(
      'mkdir o; mkfifo in; trap : INT; todict -q --output o/o.json <> in; echo " $?"; ls -A o; touch ended',
      typed,
    );
    expect(run).toEqual({ status: 0, err: '', out: '^C 130\n' });
  });
});
