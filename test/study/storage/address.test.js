import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { openStorage } from '../../../src/study/storage/node.js';
import { hidePasswords, storageLabel } from '../../../src/study/storage/passwords.js';

test.each([
  ['runs/stosoo.db', 'runs/stosoo.db'],
  ['C:/runs/me@work.db', 'C:/runs/me@work.db'],
  ['postgres://db:5432/runs', 'postgres://db:5432/runs'],
  ['postgres://me:secret@db:5432/runs', 'postgres://me@db:5432/runs'],
  ['postgresql://me:se/c#r?e@t@db/runs', 'postgresql://me@db/runs'],
  ['postgres://me:secretpassword=1@db/runs', 'postgres://me@db/runs'],
  ['postgres://me@corp:secret@db/runs', 'postgres://me@corp@db/runs'],
  ['postgres://db:5432/runs?user=me&password=se@cret', 'postgres://db:5432/runs'],
  ['postgres://db/runs?sslmode=require&sslpassword=secret', 'postgres://db/runs'],
  ['host=db password=secret', 'host=db'],
])('%s is shown as %s', (address, label) => {
  expect(storageLabel(address)).toBe(label);
});

test('passwords are taken out of a text', () => {
  expect(hidePasswords('no postgres://me:secret@db/runs here')).toBe(
    'no postgres://me@db/runs here',
  );
});

test('a wrong address is refused before any connection, without its password', async () => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  for (const address of [
    `mysql://me:secret@${host}/runs`,
    `postgres:/me:secret@${host}/runs`,
    `postgres//me:secret@${host}/runs`,
    `postgres://${host}/secret@${host}/runs`,
    `postgres://${host}#secret@${host}/runs`,
    'sqlite:///runs.db',
    new URL(`postgres://me:secret@${host}/runs`),
    '',
  ]) {
    const error = await openStorage(address, { create: true }).catch((thrown) => thrown);
    expect(error.name).toBe('InputError');
    expect(error.message).toContain('postgres://');
    expect(error.message).not.toContain('secret');
  }
  expect(connections).toBe(0);
});
