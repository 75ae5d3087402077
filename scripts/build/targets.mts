import { buildBindings } from './bindings.mts';
import { buildEditor } from './editor.mts';
import { buildKernels } from './kernels.mts';
import { buildNotices } from './notices.mts';
import { buildPrograms } from './programs.mts';

const TARGETS = {
  kernels: buildKernels,
  programs: buildPrograms,
  editor: buildEditor,
  notices: buildNotices,
};
type Target = keyof typeof TARGETS;

/** Brings the kernels' bindings, and the given parts of dist/, up to date. */
export async function build(targets = Object.keys(TARGETS) as Target[]): Promise<void> {
  await buildBindings();
  for (const target of targets) await TARGETS[target]();
}
