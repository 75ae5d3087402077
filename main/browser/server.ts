import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { WebSocketServer } from 'ws';
import { Failure, reportOf } from '../../common/failure';
import { forkWorker } from '../jobs/fork-worker';
import { loadSqlite } from '../projects/sqlite';
import { Services } from '../services';
import { editorFile } from '../services/editor-files';
import { admit } from './gate';
import { socketChannel } from './socket-channel';
import { keepUpload } from './upload';

export interface EditorServer {
  /** Holds the token: whoever has this address can use the editor. */
  url: string;
  close(): Promise<void>;
}

const TEXT = { 'Content-Type': 'text/plain; charset=utf-8' };
const JSON_TYPE = { 'Content-Type': 'application/json' };

async function respond(
  services: Services,
  address: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<unknown> {
  const [path, query] = address.split('?');
  if (request.method === 'PUT' && path === '/upload') {
    const kept = await keepUpload(request, new URLSearchParams(query).get('name') ?? '');
    return response.writeHead(200, JSON_TYPE).end(JSON.stringify(services.chosen.opened(kept)));
  }
  const file = request.method === 'GET' ? await editorFile(path) : null;
  return file
    ? response.writeHead(200, file.headers).end(file.body)
    : response.writeHead(404, TEXT).end('Not found.\n');
}

/** Serves the editor on loopback, on a free port unless one is given. */
export async function serveEditor({
  files = [],
  port = 0,
}: {
  files?: string[];
  port?: number;
}): Promise<EditorServer> {
  loadSqlite();
  // A long upload must not time out.
  const server = createServer({ requestTimeout: 0 });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Failure('bad-input', `Port ${port} cannot be used (${error.code}).`);
  });

  const token = randomBytes(24).toString('hex');
  const services = new Services({ launch: forkWorker, files: files.map((file) => resolve(file)) });
  const sockets = new WebSocketServer({ noServer: true });

  server.on('request', (request, response) => {
    const address = admit(request, token);
    if (!address)
      return void response
        .writeHead(403, TEXT)
        .end('Open the address that Lacuna printed when it started.\n');
    respond(services, address, request, response).catch((error) =>
      response.writeHead(400, JSON_TYPE).end(JSON.stringify(reportOf(error))),
    );
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request, token) !== '/rpc')
      return void socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    sockets.handleUpgrade(request, socket, head, (page) => services.serve(socketChannel(page)));
  });

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      for (const page of sockets.clients) page.terminate();
      server.close();
      server.closeAllConnections();
      await services.close();
    },
  };
}
