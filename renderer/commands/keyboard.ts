import type { CommandId } from '../../common/commands';
import { onMenuCommand } from '../host';
import { cancelGesture, isGesturing } from '../tools/pointer-input';
import { useView } from '../viewer/store';
import { runCommand } from './actions';
import { commandFor, isCommand } from './keys';

/** Commands that go on for as long as their key is down. Any other runs once. */
const REPEATING =
  /^(step|damage|cut|size|pan|zoom|timeline)\.|^masks\.(left|right|up|down|grow|shrink)$|^(un|re)do$/;
const TYPING = 'input:not([type=checkbox]), textarea';
const POPUP = '[role=dialog], [role=menu]';

const focusIsOn = (selector: string): boolean => document.activeElement?.matches(selector) ?? false;

/**
 * A control that was reached by keyboard has the first claim on a key. One that was clicked has none,
 * so that Space still plays and the arrows still step after a click on a button or a slider.
 */
let focusedByPointer = false;
/** The key that is being held to show the original. */
let heldKey: string | null = null;

function commandIn(event: KeyboardEvent): CommandId | undefined {
  const typing = focusIsOn(TYPING) || (focusIsOn('select') && !focusedByPointer);
  return typing || document.querySelector(POPUP) ? undefined : commandFor(event);
}

function beforeControls(event: KeyboardEvent): void {
  if (event.key === 'Tab') focusedByPointer = false;
  if (isGesturing()) {
    if (event.key === 'Escape') cancelGesture();
    event.preventDefault();
  } else if (focusedByPointer && commandIn(event) && !focusIsOn('body')) {
    (document.activeElement as HTMLElement).blur();
    event.stopPropagation();
    afterControls(event);
  }
}

function afterControls(event: KeyboardEvent): void {
  const id = commandIn(event);
  if (!id || event.defaultPrevented || (event.key === ' ' && focusIsOn('button, summary, input'))) return;
  event.preventDefault();
  if (id === 'view.original') heldKey = event.code;
  if (!event.repeat || REPEATING.test(id)) void runCommand(id);
}

function releaseOriginal(): void {
  if (heldKey !== null) useView.setState({ showsOriginal: false });
  heldKey = null;
}

export function listenForCommands(): void {
  addEventListener('pointerdown', () => (focusedByPointer = true), { capture: true });
  addEventListener('keydown', beforeControls, { capture: true });
  addEventListener('keydown', afterControls);
  addEventListener('keyup', ({ code }) => code === heldKey && releaseOriginal());
  addEventListener('blur', releaseOriginal);
  // A pinch zooms the picture or the timeline, never the page.
  addEventListener('wheel', (event) => event.ctrlKey && event.preventDefault(), { passive: false });
  onMenuCommand((id) => {
    if (isCommand(id) && !document.querySelector('[role=dialog]')) void runCommand(id);
  });
}
