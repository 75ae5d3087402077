import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import './states.css';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children: ReactNode;
}

/** Says why there is nothing to see here, and what to do about it. */
export function EmptyState({ icon: Icon, title, action, children }: EmptyStateProps): ReactNode {
  return (
    <div className="empty-state">
      <Icon />
      <h2>{title}</h2>
      <p className="dim message">{children}</p>
      {action && <div className="row">{action}</div>}
    </div>
  );
}
