import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { read } from '../src/index.js';
import { parseAddress } from '../src/read/spark/address.js';
import { todict } from './support/command.js';

test.each([
  ['sc://spark.example', undefined, false],
  ['sc://spark.example/;use_ssl=true', undefined, true],
  ['sc://spark.example/;token=t;use_ssl=false', undefined, true],
  ['sc://spark.example', 't', true],
  ['sc://127.0.0.1.example/;token=t', undefined, true],
  ['sc://localhost/;token=t', undefined, false],
  ['sc://[::1]:1/;token=t', undefined, false],
])('%s with the token %s in the environment uses TLS: %s', (address, token, usesTls) => {
  expect(parseAddress(address, token).usesTls).toBe(usesTls);
});

test('parameters are decoded, and unknown ones become headers', () => {
  expect(parseAddress('sc://h/;user_id=a%40b;x-cluster=7', undefined)).toMatchObject({
    endpoint: 'h:15002',
    userId: 'a@b',
    headers: [['x-cluster', '7']],
  });
});

test.each(['sc://h;token=secret', 'sc:/h/;token=secret', 'sc://h/;token=secret;oops'])(
  '%s is refused without its token',
  (address) => {
    const { status, err } = todict([address, ...(address.startsWith('sc://') ? ['--table', 't'] : [])]);
    expect(status).not.toBe(0);
    expect(err).toMatch(/^todict: (?!.*secret)/s);
  },
);

test('a server that says nothing, and then none at all', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const table = read(`sc://127.0.0.1:${server.address().port}`, { table: 't' });
  await expect(table.toDict()).rejects.toThrow(/cannot reach Spark.*no answer/);
  server.close();
  await expect(table.toDict()).rejects.toThrow(/cannot reach Spark.*ECONNREFUSED/);
});
