import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The files among a launch's arguments. When Electron runs a checkout, the first operand is the app itself. */
export function filesIn(argv: string[], isCheckout: boolean): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const operands = [...argv.slice(1, end).filter((word) => !word.startsWith('-')), ...argv.slice(end + 1)];
  // Linux desktops pass URLs.
  return operands
    .slice(isCheckout ? 1 : 0)
    .map((word) => (word.startsWith('file:///') ? fileURLToPath(word) : resolve(word)));
}
