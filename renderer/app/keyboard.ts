import type { ActionId } from '../../shared/actions.ts';
import { runAction } from './actions.ts';
import { dialog, question } from './dialogs.ts';
import { actionForKey } from './keys.ts';
import { focusOn, isTextField } from './layout.ts';

/** With Ctrl or Cmd, these keys still belong to a text field. */
const TEXT_ACTIONS: ActionId[] = ['selectAll', 'previousMarker', 'nextMarker'];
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
  if (event.defaultPrevented || event.isComposing || dialog.value || question.value) return;
  const action = actionForKey(event);
  if (!action) return;
  if (belongsToControl(event, action)) {
    if (event.key === 'Escape') void focusOn('waveform');
    return;
  }
  event.preventDefault();
  if (!(event.repeat && NOT_REPEATED.includes(action))) runAction(action);
}
