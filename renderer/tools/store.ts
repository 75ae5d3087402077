import { create } from 'zustand';
import { stepFrom } from '../../common/numbers';
import { selectMasks } from '../masks/store';
import type { Scope } from '../playback/ranges';
import type { Cloning, Outcome } from './gesture';
import { TOOLS, type ToolName } from './tools';

export const SIZES = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 100, 128, 160, 200, 256];

export const useTools = create(() => ({
  tool: 'brush' as ToolName,
  scope: 'frame' as Scope,
  sizes: { brush: 16, line: 4 },
  fit: true,
  cloning: undefined as Cloning | undefined,
  revealOffset: -1,
  /** What the gesture in progress would do. */
  draft: null as Outcome | null,
}));

/** Taking up another tool to draw with ends the work on what was drawn before. */
export function chooseTool(tool: ToolName): void {
  if (TOOLS[tool].draws && tool !== useTools.getState().tool) selectMasks([]);
  useTools.setState({ tool });
}

export const chooseScope = (scope: Scope): void => useTools.setState({ scope });

export function setSize(size: number): void {
  useTools.setState(({ tool, sizes }) => ({ sizes: { ...sizes, [TOOLS[tool].size ?? 'brush']: size } }));
}

export function stepSize(direction: 1 | -1): void {
  const { tool, sizes } = useTools.getState();
  setSize(stepFrom(sizes[TOOLS[tool].size ?? 'brush'], SIZES, direction));
}
