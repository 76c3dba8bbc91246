import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '@postern/testing';
import pg from 'pg';
import { accountFor } from './account';
import { findPackage, prepareBinaries } from './binaries';
import { Cluster } from './cluster';
import { ask, serverUrl } from './connection';
import { freePort, startPersistentPostgres, startThrowawayPostgres } from './index';

// mkdtemp makes it 0700, so as root the server's account cannot enter it.
const parent = fs.mkdtempSync(join(tmpdir(), 'postern private '));
const folder = join(parent, "it's my $data");
afterAll(() => fs.rmSync(parent, { recursive: true }));

async function valueOf(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query({ text: sql, rowMode: 'array' })).rows?.[0]?.[0];
  } finally {
    await client.end();
  }
}

async function withServer(at, use) {
  const server = await startPersistentPostgres(at);
  try {
    return await use(server.url);
  } finally {
    await server.stop();
  }
}
const readNote = (at) => withServer(at, (url) => valueOf(url, 'select text from notes'));

describe('a persistent server', () => {
  beforeAll(
    () => withServer(folder, (url) => valueOf(url, "create table notes as select 'kept' as text")),
    60_000,
  );

  it('keeps its data inside its folder across a restart', async () => {
    expect(await readNote(folder)).toBe('kept');
    expect(fs.realpathSync(join(folder, 'data/base'))).toContain(fs.realpathSync(folder));
    expect(fs.statSync(parent).mode & 0o777).toBe(0o700);
  });

  it('is durable, on loopback only, behind a password, and alone on its folder', () =>
    withServer(folder, async (url) => {
      expect(await valueOf(url, 'show fsync')).toBe('on');
      expect(await valueOf(url, 'show listen_addresses')).toBe('127.0.0.1');
      const guess = serverUrl('guess', new URL(url).port);
      await expect(valueOf(guess, 'select 1')).rejects.toThrow('password authentication failed');
      await expect(startPersistentPostgres(folder)).rejects.toThrow('in use by another process');
    }));

  it('recovers after it was killed', async () => {
    const server = await startPersistentPostgres(folder);
    process.kill(parseInt(fs.readFileSync(join(folder, 'data/postmaster.pid'), 'utf8')), 'SIGKILL');
    await server.ended;
    expect(await readNote(folder)).toBe('kept');
  });

  it('replaces a server that a killed run left behind', async () => {
    const account = accountFor(folder);
    const { bin, copy } = prepareBinaries(account);
    const cluster = new Cluster(folder, bin, account);
    const port = await freePort();
    const orphan = cluster.serve({
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
    });
    try {
      await eventually(() => valueOf(serverUrl(cluster.password, port), 'select 1'));
      expect(await readNote(folder)).toBe('kept');
      expect(orphan.exitCode).toBe(0);
    } finally {
      orphan.kill('SIGINT');
      if (copy) fs.rmSync(copy, { recursive: true });
    }
  });

  it('starts from a copy of its folder, and leaves the original running', () =>
    withServer(folder, async (url) => {
      fs.cpSync(folder, join(parent, 'copy'), { recursive: true });
      expect(await readNote(join(parent, 'copy'))).toBe('kept');
      expect(await ask(url, 'select 1')).toBe('ok');
    }));
});

it('runs a throwaway server without fsync', async () => {
  const server = await startThrowawayPostgres();
  const fsync = await valueOf(server.url, 'show fsync').finally(() => server.stop());
  expect(fsync).toBe('off');
  expect(await ask(server.url, 'select 1')).toBe('failed');
});

it('runs the binaries when npm did not make their links', () => {
  const bare = join(parent, 'package');
  const filter = (path) => !fs.lstatSync(path).isSymbolicLink();
  fs.cpSync(findPackage(), bare, { recursive: true, filter });
  const account = accountFor(parent);
  const { bin, copy } = prepareBinaries(account, bare);
  const { status } = spawnSync(join(bin, 'initdb'), ['--version'], { ...account });
  fs.rmSync(copy, { recursive: true });
  expect(status).toBe(0);
});
