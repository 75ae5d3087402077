import type { ReactNode } from 'react';
import type { CommandId } from '../../common/commands';
import { Button, type ButtonProps } from '../controls/button';
import { MenuItem } from '../controls/menu';
import { Tooltip, type TooltipProps } from '../controls/tooltip';
import { useMasks } from '../masks/store';
import { useProject } from '../project/store';
import { canRun, runCommand } from './actions';
import { commandOf, describeKeys } from './keys';

interface CommandButtonProps extends ButtonProps, Pick<TooltipProps, 'side'> {
  id: CommandId;
  /** In place of the command's own. */
  label?: string;
  pressed?: boolean;
}

/** Whether a command can run depends on the project and on the selection. */
function useCommand(id: CommandId): { label: string; keys?: string; enabled: boolean } {
  const byProject = useProject(() => canRun(id));
  const bySelection = useMasks(() => canRun(id));
  const { label, keys } = commandOf(id);
  return { label, keys: keys[0] && describeKeys(keys[0]), enabled: byProject && bySelection };
}

export function CommandButton({
  id,
  label,
  pressed,
  side,
  disabled,
  ...button
}: CommandButtonProps): ReactNode {
  const command = useCommand(id);
  return (
    <Tooltip label={label ?? command.label} keys={command.keys} side={side}>
      <Button
        variant="quiet"
        aria-label={button.children ? undefined : (label ?? command.label)}
        aria-pressed={pressed}
        {...button}
        disabled={disabled || !command.enabled}
        onClick={() => runCommand(id)}
      />
    </Tooltip>
  );
}

export function CommandItem({ id }: { id: CommandId }): ReactNode {
  const { label, keys, enabled } = useCommand(id);
  return (
    <MenuItem disabled={!enabled} onSelect={() => runCommand(id)}>
      {label}
      {keys && <span className="dim">{keys}</span>}
    </MenuItem>
  );
}
