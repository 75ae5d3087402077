import { once } from 'node:events';
import { WebSocket } from 'ws';
import { socketChannel } from '../../../main/browser/socket-channel';
import { attachEditor } from './editor';

export async function openSocket(
  url: string,
  headers: Record<string, string> = { origin: new URL(url).origin },
) {
  const socket = new WebSocket(`${url}rpc`.replace(/^http/, 'ws'), { headers });
  await once(socket, 'open');
  return socket;
}

export const attachBySocket = async (url: string) => attachEditor(socketChannel(await openSocket(url)));
