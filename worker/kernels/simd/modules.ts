import { readFileSync } from 'node:fs';
import { builtFile } from '../../build-folder';
import type { Modules } from './.cache/bindings';
import type { Heap } from './heap';

export type SimdVariant = 'relaxed' | 'plain';

// The smallest module that uses f32x4.relaxed_madd.
const RELAXED_PROBE = Uint8Array.of(
  ...[0, 97, 115, 109, 1, 0, 0, 0, 1, 6, 1, 96, 1, 123, 1, 123, 3, 2, 1, 0],
  ...[10, 13, 1, 11, 0, 32, 0, 32, 0, 32, 0, 253, 133, 2, 11],
);

/** The fastest variant that this runtime can load. */
export const simdVariant: SimdVariant = WebAssembly.validate(RELAXED_PROBE) ? 'relaxed' : 'plain';

/** Returns a loader of the module built from assembly/NAME, which binds it to each heap once. */
export function kernelModule<Name extends keyof Modules>(
  name: Name,
  variant = simdVariant,
): (heap: Heap) => Modules[Name] {
  type Exports = Modules[Name];
  const instances = new WeakMap<Heap, Exports>();
  let compiled: WebAssembly.Module | undefined;
  return (heap) => {
    let exports = instances.get(heap);
    if (!exports) {
      compiled ??= new WebAssembly.Module(readFileSync(builtFile(`kernels/${name}.${variant}.wasm`)));
      exports = new WebAssembly.Instance(compiled, { env: { memory: heap.memory } })
        .exports as unknown as Exports;
      instances.set(heap, exports);
    }
    return exports;
  };
}
