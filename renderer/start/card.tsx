import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../controls/button';
import './card.css';

export function Card({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card stack" aria-label="First steps">
      <header className="row">
        <h2 className="fill">{title}</h2>
        <Button variant="quiet" icon={X} aria-label="Close this card" onClick={onClose} />
      </header>
      {children}
    </section>
  );
}
