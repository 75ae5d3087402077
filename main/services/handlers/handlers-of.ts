import type { Api } from '../../../common/api';
import type { Handlers } from '../../../common/rpc/contract';

/** The handlers of the calls named "GROUP.something". */
export type HandlersOf<Group extends string> = Pick<Handlers<Api>, Extract<keyof Api, `${Group}.${string}`>>;
