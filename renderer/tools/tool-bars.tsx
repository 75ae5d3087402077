import { Toolbar } from 'radix-ui';
import type { ReactNode } from 'react';
import { MAX_REVEAL } from '../../common/masks/directions';
import { runCommand } from '../commands/actions';
import { CommandButton } from '../commands/command-button';
import { commandOf } from '../commands/keys';
import { Checkbox } from '../controls/checkbox';
import { NumberInput } from '../controls/number-input';
import { Segmented } from '../controls/segmented';
import { Slider } from '../controls/slider';
import { SCOPE_NAMES } from '../playback/ranges';
import { setSize, SIZES, useTools } from './store';
import { TOOLS, type ToolName } from './tools';
import './tool-bars.css';

export function ToolRail(): ReactNode {
  const current = useTools((state) => state.tool);
  return (
    <Toolbar.Root className="tool-rail" orientation="vertical" aria-label="Tools">
      {(Object.keys(TOOLS) as ToolName[]).map((tool) => (
        <Toolbar.Button key={tool} asChild>
          <CommandButton
            id={`tool.${tool}`}
            icon={TOOLS[tool].icon}
            pressed={tool === current}
            side="right"
          />
        </Toolbar.Button>
      ))}
    </Toolbar.Root>
  );
}

export function ToolOptions(): ReactNode {
  const tool = useTools((state) => state.tool);
  const scope = useTools((state) => state.scope);
  const sizes = useTools((state) => state.sizes);
  const fit = useTools((state) => state.fit);
  const revealOffset = useTools((state) => state.revealOffset);
  const { size, draws } = TOOLS[tool];
  const sizeName = size === 'line' ? 'Width' : 'Size';
  return (
    <div className="tool-options row fill">
      <h2>{commandOf(`tool.${tool}`).label}</h2>
      {draws && (
        <div className="row">
          <span className="dim">Applies to</span>
          <Segmented
            label="Applies to"
            options={SCOPE_NAMES}
            value={scope}
            onChange={(scope) => runCommand(`scope.${scope}`)}
          />
        </div>
      )}
      {size && (
        <div className="row size">
          <span className="dim">{sizeName}</span>
          <Slider
            label={sizeName}
            value={SIZES.indexOf(sizes[size])}
            min={0}
            max={SIZES.length - 1}
            describe={(step) => `${SIZES[step]} px`}
            onChange={(step) => setSize(SIZES[step])}
          />
        </div>
      )}
      {tool === 'brush' && (
        <Checkbox checked={fit} onChange={(fit) => useTools.setState({ fit })}>
          Fit to damage
        </Checkbox>
      )}
      {tool === 'reveal' && (
        <div className="row">
          <span className="dim">From</span>
          <NumberInput
            label="Reveal from"
            value={revealOffset}
            min={-MAX_REVEAL}
            max={MAX_REVEAL}
            whole
            onChange={(revealOffset) => useTools.setState({ revealOffset })}
          />
          <span className="dim">frames later</span>
        </div>
      )}
    </div>
  );
}
