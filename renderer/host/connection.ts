import { create } from 'zustand';
import type { Api } from '../../common/api';
import type { Failure } from '../../common/failure';
import { connect } from '../../common/rpc/client';
import type { Client } from '../../common/rpc/contract';
import { socketChannel } from './browser';
import { connectToDesktop, desktop } from './desktop';

/** Why the browser host can no longer be reached. The desktop's window does not outlive its host. */
export const useDisconnection = create<Failure | null>(() => null);

function connectToBrowserHost(): Client<Api> {
  const channel = socketChannel();
  channel.onClose((reason) => useDisconnection.setState(reason, true));
  return connect(channel);
}

export const host = desktop ? connectToDesktop() : connectToBrowserHost();
