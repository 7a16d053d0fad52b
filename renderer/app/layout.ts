import { nextTick, shallowReactive } from 'vue';

export type Panel = 'markers' | 'loops' | 'comments' | 'chunks';

/** What the editor shows, beyond the preferences. */
export const layout = shallowReactive({
  panel: 'markers' as Panel,
  detecting: false,
  /** The marker whose flag is being renamed. */
  renamingId: null as number | null,
  /** The part of the position display that is being typed in. */
  typing: null as 'position' | 'start' | 'end' | null,
});

/** Moves the focus to the element with this `data-focus`, once it is shown. */
export async function focusOn(name: Panel | 'waveform' | 'inspector' | 'filter' | 'detect'): Promise<void> {
  await nextTick();
  document.querySelector<HTMLElement>(`[data-focus="${name}"]`)?.focus();
}

/** Makes the field that is being typed in hand over its text. */
export function commitTyping(): void {
  if (isTextField(document.activeElement)) document.activeElement.dispatchEvent(new Event('change'));
}

export function isTextField(target: EventTarget | null): target is HTMLInputElement | HTMLTextAreaElement {
  return (
    target instanceof HTMLTextAreaElement ||
    (target instanceof HTMLInputElement && !['checkbox', 'radio', 'range'].includes(target.type))
  );
}
