import { COMMANDS, type Command, type CommandId } from '../../common/commands';

export type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

const BY_ID = Object.fromEntries(COMMANDS.map((command) => [command.id, command]));
const BY_KEY = new Map(COMMANDS.flatMap(({ id, keys }) => keys.map((key) => [key, id])));

export const isCommand = (id: string): id is CommandId => Object.hasOwn(BY_ID, id);
export const commandOf = (id: CommandId): Command<CommandId> => BY_ID[id];

function acceleratorOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyPress): string {
  // On a Cyrillic or Greek keyboard, the keys go by their places.
  const foreign = /^\p{L}$/u.test(key) && !/^\p{Script=Latin}$/u.test(key) && code.startsWith('Key');
  const name = foreign ? code.slice(3) : key.replace('Arrow', '').replace(' ', 'Space');
  // Many layouts need Shift, Option or AltGr (which is Ctrl with Alt) just to type a sign or a digit.
  const sign = /^[^a-z]$/i.test(name);
  return [
    (metaKey || (ctrlKey && !(sign && altKey))) && 'CmdOrCtrl',
    altKey && !sign && 'Alt',
    shiftKey && !sign && 'Shift',
    name.length === 1 ? name.toUpperCase().replace('+', 'Plus') : name,
  ]
    .filter(Boolean)
    .join('+');
}

export const commandFor = (press: KeyPress): CommandId | undefined => BY_KEY.get(acceleratorOf(press));

const SIGNS: Record<string, string> = { Left: '←', Right: '→', Up: '↑', Down: '↓', Plus: '+', Escape: 'Esc' };
const MAC_SIGNS: Record<string, string> = { ...SIGNS, CmdOrCtrl: '⌘', Shift: '⇧', Alt: '⌥' };

export function describeKeys(accelerator: string): string {
  const parts = accelerator.split('+');
  if (navigator.userAgent.includes('Mac')) return parts.map((part) => MAC_SIGNS[part] ?? part).join('');
  return parts.map((part) => SIGNS[part] ?? part.replace('CmdOr', '')).join('+');
}
