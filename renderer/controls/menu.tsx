import { Check, ChevronRight } from 'lucide-react';
import { DropdownMenu as Radix } from 'radix-ui';
import type { ReactNode } from 'react';
import type { ChoiceProps } from './segmented';
import './popups.css';

export function Menu({ trigger, children }: { trigger: ReactNode; children: ReactNode }): ReactNode {
  return (
    <Radix.Root modal={false}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content className="menu" align="end" sideOffset={4} collisionPadding={8}>
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

export function Submenu({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <Radix.Sub>
      <Radix.SubTrigger className="menu-item">
        {label}
        <ChevronRight className="dim" />
      </Radix.SubTrigger>
      <Radix.Portal>
        <Radix.SubContent className="menu" sideOffset={6} alignOffset={-4} collisionPadding={8}>
          {children}
        </Radix.SubContent>
      </Radix.Portal>
    </Radix.Sub>
  );
}

export function MenuItem(props: Radix.DropdownMenuItemProps): ReactNode {
  return <Radix.Item className="menu-item" {...props} />;
}

export function MenuSeparator(): ReactNode {
  return <Radix.Separator className="menu-separator" />;
}

export function MenuChoice<Value extends string>({
  label,
  options,
  value,
  onChange,
}: ChoiceProps<Value>): ReactNode {
  return (
    <Radix.RadioGroup aria-label={label} value={value} onValueChange={(chosen) => onChange(chosen as Value)}>
      {Object.entries<string>(options).map(([option, name]) => (
        <Radix.RadioItem key={option} className="menu-item" value={option}>
          {name}
          {option === value && <Check />}
        </Radix.RadioItem>
      ))}
    </Radix.RadioGroup>
  );
}
