import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dist, filesIn, root, whenChanged } from './sources.mts';

export const ASSEMBLY = 'worker/kernels/simd/assembly';
const FEATURES = { plain: 'simd,threads', relaxed: 'simd,threads,relaxed-simd' };
const SHARED_MEMORY = ['--importMemory', '--sharedMemory', '--maximumMemory', '65536', '--noExportMemory'];
/** Helpers of up to this many instructions are inlined, so the kernels need no decorators. */
const INLINE_SIZE = 160;

/** V8 builds a vector constant from integer registers at each use, even in a loop. A global that may change is one load. */
function withConstantsInGlobals(text: string): string {
  const constants: string[] = [];
  const code = text.replace(/\(v128\.const i32x4(?!( 0x0{8}){4})[^)]*\)/g, (constant) => {
    if (!constants.includes(constant)) constants.push(constant);
    return `(global.get $vector${constants.indexOf(constant)})`;
  });
  const globals = constants.map((constant, i) => `(global $vector${i} (mut v128) ${constant})`);
  return code.replace(/\)\s*$/, () => `${globals.join('\n')})`);
}

async function compile(entry: string, features: string): Promise<Uint8Array> {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let compiled: Uint8Array = new Uint8Array();
  const flags = [
    '--runtime',
    'stub',
    '--noAssert',
    // Its warnings are about 64-bit memories and vectors in exports, and would bury an error.
    '--disableWarning',
    // Profiles and stack traces then name each function.
    '--debug',
    '--use',
    'abort=',
    '--enable',
    features,
    ...SHARED_MEMORY,
  ];
  const { error, stderr } = await asc.main([entry, '--baseDir', root, '-o', 'kernels.wasm', ...flags], {
    writeFile: (_name: string, contents: Uint8Array | string) => {
      if (contents instanceof Uint8Array) compiled = contents;
    },
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);

  const module = binaryen.readBinary(compiled);
  const { SIMD128, RelaxedSIMD, Atomics, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } =
    binaryen.Features;
  module.setFeatures(
    SIMD128 | RelaxedSIMD | Atomics | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt,
  );
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  module.optimize();
  const text = module.emitText();
  if (/\(data /.test(text)) {
    throw new Error(
      `${entry} has static data (an array, a string or a Math table), but all modules share one memory.`,
    );
  }
  const finished = binaryen.parseText(withConstantsInGlobals(text));
  finished.setFeatures(module.getFeatures());
  return finished.emitBinary();
}

/** Each folder with an index.ts is a WebAssembly module. */
export const kernelModules = (): string[] =>
  readdirSync(join(root, ASSEMBLY)).filter((name) => existsSync(join(root, ASSEMBLY, name, 'index.ts')));

/** A module's own files, and those of each folder that they import from. */
function sourcesOf(name: string): string[] {
  const folders = new Set([name, 'shared']);
  for (const file of filesIn(`${ASSEMBLY}/${name}`))
    for (const [, folder] of readFileSync(file, 'utf8').matchAll(/from '\.\.\/(\w+)\//g)) folders.add(folder);
  return filesIn(...Array.from(folders, (folder) => `${ASSEMBLY}/${folder}`));
}

/** Builds each module with and without relaxed SIMD. */
export async function buildKernels(): Promise<void> {
  for (const name of kernelModules()) {
    const entry = `${ASSEMBLY}/${name}/index.ts`;
    await whenChanged(`kernels-${name}`, sourcesOf(name), async () => {
      mkdirSync(join(dist, 'kernels'), { recursive: true });
      for (const [variant, features] of Object.entries(FEATURES)) {
        writeFileSync(join(dist, 'kernels', `${name}.${variant}.wasm`), await compile(entry, features));
      }
    });
  }
}
