import type { Kernels } from './kernels';

type Arguments<Name extends keyof Kernels> = Parameters<Kernels[Name]>;

/** A call of a kernel as plain data, which can wait, be batched, or go to another thread. */
export type Command = { [Name in keyof Kernels]: { name: Name; args: Arguments<Name> } }[keyof Kernels];

/** Kernels that only note what they are asked, at the end of `commands`. */
export function recording(commands: Command[]): Kernels {
  return {
    transform: (...args) => commands.push({ name: 'transform', args }),
    transformBack: (...args) => commands.push({ name: 'transformBack', args }),
    fillMissing: (...args) => commands.push({ name: 'fillMissing', args }),
    activate: (...args) => commands.push({ name: 'activate', args }),
    shrink: (...args) => commands.push({ name: 'shrink', args }),
    fit: (...args) => commands.push({ name: 'fit', args }),
    principalAxes: (...args) => commands.push({ name: 'principalAxes', args }),
    procrustes: (...args) => commands.push({ name: 'procrustes', args }),
  };
}

export function replay(kernels: Kernels, { name, args }: Command): void {
  Reflect.apply(kernels[name], kernels, args);
}
