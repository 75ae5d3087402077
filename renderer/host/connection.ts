import { create } from 'zustand';
import type { Api } from '../../common/api';
import type { Failure } from '../../common/failure';
import { connect } from '../../common/rpc/client';
import { socketChannel } from './browser';
import { desktop, desktopChannel } from './desktop';

const channel = desktop ? desktopChannel() : socketChannel();

export const host = connect<Api>(channel);

/** Why the host can no longer be reached. */
export const useDisconnection = create<Failure | null>(() => null);
channel.onClose((reason) => useDisconnection.setState(reason, true));
