import { useEventListener } from '@vueuse/core';
import type { ActionId } from '../../shared/actions.ts';
import { runAction, runInTextField } from './actions.ts';
import { dialog, question } from './dialogs.ts';
import { actionForKey } from './keys.ts';
import { focusOn, isTextField } from './layout.ts';
import { notices } from './notices.ts';

/** With Ctrl or Cmd, these keys still belong to a text field. */
const TEXT_ACTIONS: ActionId[] = ['previousMarker', 'nextMarker'];
/** Holding the key down would only do harm. */
const NOT_REPEATED: ActionId[] = [
  'play',
  'playLoop',
  'addMarker',
  'addNamedMarker',
  'addRegion',
  'addLoop',
  'closeTab',
];

/** Whether the control that has the focus has its own use for the key. */
function belongsToControl({ target, key, ctrlKey, metaKey }: KeyboardEvent, action: ActionId): boolean {
  if (/^F\d/.test(key)) return false;
  if (ctrlKey || metaKey) return isTextField(target) && TEXT_ACTIONS.includes(action);
  if (isTextField(target) || target instanceof HTMLSelectElement) return true;
  if (target instanceof HTMLInputElement && target.type === 'range') return key === 'Home' || key === 'End';
  const pressable = target instanceof HTMLElement && target.matches('button:not([role=tab]), input, summary');
  return pressable && (key === ' ' || key === 'Enter');
}

/** Runs the action of a key that nothing else has used. */
export function onKeyDown(event: KeyboardEvent): void {
  const action = actionForKey(event);
  if (!action || event.defaultPrevented || event.isComposing) return;
  if (runInTextField(action)) return event.preventDefault();
  if (dialog.value || question.value) return;
  if (belongsToControl(event, action)) {
    if (event.key === 'Escape') void focusOn('waveform');
    return;
  }
  event.preventDefault();
  if (action === 'deselect' && notices.value.length > 0) notices.value = [];
  else if (!(event.repeat && NOT_REPEATED.includes(action))) runAction(action);
}

/**
 * On Windows and Linux a lone tap of Alt focuses the menu bar. The bar never sees the keys that the page uses, so it
 * would take every nudge for such a tap, unless Alt's release is kept from it too.
 */
export function guardAltRelease(): void {
  let used = false;
  useEventListener('keydown', ({ key, repeat }) => (used = key !== 'Alt' || (repeat && used)), { capture: true });
  useEventListener('wheel', () => (used = true), { passive: true });
  useEventListener('keyup', (event) => {
    if (event.key === 'Alt' && used) event.preventDefault();
  });
}
