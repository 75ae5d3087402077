import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serveEditor } from '../../../main/browser/server';
import { userFolder } from '../support/services';
import { attachBySocket, openSocket } from '../support/socket';

async function setUp() {
  const folder = userFolder();
  // These tests need no built editor: one page stands for it.
  const build = join(folder, 'build');
  mkdirSync(join(build, 'editor'), { recursive: true });
  writeFileSync(join(build, 'editor', 'index.html'), 'The editor');
  writeFileSync(join(build, 'secret.js'), 'Beside the editor');
  const server = await serveEditor({});
  onTestFinished(server.close);
  vi.stubEnv('LACUNA_BUILD_FOLDER', build);
  const { port, pathname: root, origin } = new URL(server.url);

  // Unlike fetch, this sends the path and the headers exactly as given.
  async function send(path: string, headers = {}, body?: string) {
    const sent = request({ host: '127.0.0.1', port, path, headers, method: body ? 'PUT' : 'GET' }).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { folder, url: server.url, root, origin, port, send };
}

test('a wrong token, Host, Origin or path is refused', async () => {
  const { url, root, origin, port, send } = await setUp();
  const page = await send(root);
  expect(page).toMatchObject({ status: 200, body: 'The editor' });
  expect(page.headers['content-security-policy']).toContain("script-src 'self';");

  const wrongRoot = `/${'0'.repeat(root.length - 2)}/`;
  for (const path of ['/', '/index.html', wrongRoot, `${root.slice(0, -2)}/`])
    expect((await send(path)).status).toBe(403);
  const strangers = [{ host: `rebound.test:${port}` }, { origin: 'http://site.test' }, { origin: 'null' }];
  for (const headers of strangers) {
    expect((await send(root, headers)).status).toBe(403);
    await expect(openSocket(url, { origin, ...headers })).rejects.toThrow('403');
  }
  await expect(openSocket(url, {})).rejects.toThrow('403');
  await expect(openSocket(origin + wrongRoot)).rejects.toThrow('403');
  for (const path of [
    '../secret.js',
    '%2e%2e/secret.js',
    '..%2fsecret.js',
    '..\\secret.js',
    'a/../../secret.js',
  ]) {
    expect((await send(root + path)).status).toBe(404);
  }
});

test('a page that sends nonsense is cut off, and the host carries on', async () => {
  const { url } = await setUp();
  const socket = await openSocket(url);
  socket.send(Uint8Array.of(0xc1));
  await once(socket, 'close');
  expect((await attachBySocket(url)).state().host).toBe('browser');
});

test('a dropped file is kept under a free name, and nowhere else', async () => {
  const { folder, root, origin, send } = await setUp();
  const upload = (name: string, headers: object = { origin }) =>
    send(`${root}upload?${new URLSearchParams({ name })}`, headers, 'Bytes');
  expect((await upload('a.mp4', {})).status).toBe(403);
  expect((await upload('../a.mp4')).status).toBe(400);
  await upload('été?.mp4');
  expect(readFileSync(JSON.parse((await upload('été?.mp4')).body).path, 'utf8')).toBe('Bytes');
  expect(readdirSync(join(folder, 'home', 'projects', 'Dropped')).sort()).toEqual(['été? 2.mp4', 'été?.mp4']);
});

test('the picker shows its places, and nothing outside them or hidden', async () => {
  const { folder, url } = await setUp();
  const place = join(folder, 'films');
  for (const name of ['films/reels', 'films/.keys', 'private'])
    mkdirSync(join(folder, name), { recursive: true });
  for (const name of ['films/10.mp4', 'films/9.mp4', 'private/diary']) writeFileSync(join(folder, name), 'x');
  symlinkSync(join(folder, 'private'), join(place, 'reels', 'way out'), 'junction');
  for (const name of ['LACUNA_FOLDERS', 'HOME', 'USERPROFILE', 'INIT_CWD']) vi.stubEnv(name, place);
  const { call } = await attachBySocket(url);

  const listing = await call('picker.list', { purpose: 'clips' });
  expect(listing).toMatchObject({ path: place, parent: null });
  expect(listing.entries.map(({ name }) => name)).toEqual(['reels', '9.mp4', '10.mp4']);
  expect(await call('picker.open', { purpose: 'clips', paths: [join(place, '9.mp4')] })).toMatchObject([
    { name: '9.mp4' },
  ]);

  const forbidden = { code: 'forbidden' };
  const save = (folder: string, name: string, replace = false) =>
    call('picker.save', { purpose: 'export', folder, name, replace });
  for (const path of [folder, `${place}/../private`, join(place, 'reels', 'way out'), join(place, '.keys')]) {
    await expect(call('picker.list', { purpose: 'clips', path })).rejects.toMatchObject(forbidden);
    await expect(call('picker.open', { purpose: 'clips', paths: [`${path}/diary`] })).rejects.toMatchObject(
      forbidden,
    );
    await expect(save(path, 'out.mp4')).rejects.toMatchObject(forbidden);
  }
  await expect(save(place, '../out.mp4')).rejects.toMatchObject({ code: 'bad-input' });
  await expect(save(place, '9.mp4')).rejects.toMatchObject({ code: 'file-exists' });
  expect((await save(place, '9.mp4', true)).path).toBe(join(place, '9.mp4'));
});
