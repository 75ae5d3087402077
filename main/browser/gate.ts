import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Gives the part of the address after the token, or null if the request is to be refused.
 * The token keeps out the machine's other users, the Host check a name rebound to loopback, and the
 * Origin check other sites. A cookie would not do for the token: it is sent to every port of a host.
 */
export function admit(request: IncomingMessage, token: string): string | null {
  const { host, origin, upgrade } = request.headers;
  const port = request.socket.localPort;
  if (host !== `127.0.0.1:${port}` && host !== `localhost:${port}`) return null;

  const onlyReads = request.method === 'GET' && !upgrade;
  if (origin === undefined ? !onlyReads : origin !== `http://${host}`) return null;

  const [, given = '', rest = ''] = /^\/([^/]*)(\/.*)$/.exec(request.url ?? '') ?? [];
  return isToken(given, token) ? rest : null;
}
