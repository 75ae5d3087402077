import type { z } from 'zod';

/** One call of a contract. A subscription is a call that sends updates until it is cancelled. */
export interface Method<Input extends z.ZodType = z.ZodType, Output = unknown, Update = unknown> {
  input: Input;
  /** Never set: it only carries the types. */
  types?: { output: Output; update: Update };
}

export type Contract = Record<string, Method>;

/** Declares a method: `takes(Schema).gives<Output, Update>()`. */
export function takes<Input extends z.ZodType>(
  input: Input,
): { gives<Output = void, Update = never>(): Method<Input, Output, Update> } {
  return { gives: () => ({ input }) };
}

export type OutputOf<M extends Method> = NonNullable<M['types']>['output'];
export type UpdateOf<M extends Method> = NonNullable<M['types']>['update'];

export interface CallOptions<Update> {
  signal?: AbortSignal;
  onUpdate?(update: Update): void;
}

export interface Client<C extends Contract> {
  call<Name extends keyof C & string>(
    name: Name,
    input: z.input<C[Name]['input']>,
    options?: CallOptions<UpdateOf<C[Name]>>,
  ): Promise<OutputOf<C[Name]>>;
}

export interface CallContext<Update> {
  signal: AbortSignal;
  update(update: Update): void;
}

export type Handlers<C extends Contract> = {
  [Name in keyof C]: (
    input: z.output<C[Name]['input']>,
    context: CallContext<UpdateOf<C[Name]>>,
  ) => OutputOf<C[Name]> | Promise<OutputOf<C[Name]>>;
};
