import type { ReactNode } from 'react';
import { formatCount } from '../controls/format';

const PLOT = { left: 36, right: 258, top: 8, bottom: 76 };

/** The relative change of each iteration, on a logarithmic scale. */
export function ConvergencePlot({ changes }: { changes: number[] }): ReactNode {
  if (changes.length === 0) return null;
  const powers = changes.map((change) => Math.log10(Math.max(change, 1e-12)));
  const low = Math.floor(Math.min(...powers));
  const high = Math.max(low + 1, Math.ceil(Math.max(...powers)));
  const x = (i: number): number =>
    PLOT.left + ((PLOT.right - PLOT.left) * i) / Math.max(1, changes.length - 1);
  const y = (power: number): number =>
    PLOT.bottom - ((PLOT.bottom - PLOT.top) * (power - low)) / (high - low);
  const caption = `Relative change over ${formatCount(changes.length, 'iteration')}`;

  return (
    <svg className="convergence" viewBox="0 0 264 96" role="img" aria-label={caption}>
      {[low, high].map((power) => (
        <g key={power}>
          <line x1={PLOT.left} x2={PLOT.right} y1={y(power)} y2={y(power)} />
          <text y={y(power) + 4}>1e{power}</text>
        </g>
      ))}
      <polyline points={powers.map((power, i) => `${x(i)},${y(power)}`).join(' ')} />
      <circle cx={x(powers.length - 1)} cy={y(powers[powers.length - 1])} r={2.5} />
      <text x={PLOT.left} y={92}>
        {caption}
      </text>
    </svg>
  );
}
