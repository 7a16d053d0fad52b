// What other features have the detail view draw for a while.
import { onBeforeUnmount, shallowReactive, watchEffect } from 'vue';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import type { EditorDocument } from '../../document/editor-document.ts';

/** The loops that a search offers, while their list is open. */
export const shownCandidates = shallowReactive(
  new WeakMap<EditorDocument, { loops: readonly FrameRange[]; chosen: number }>(),
);

/** The level that parts sound from silence, in dBFS. */
export const shownThresholds = shallowReactive(new WeakMap<EditorDocument, number | null>());

/** For as long as the component that calls it lasts. */
export function showThreshold(document: EditorDocument, decibels: () => number | null): void {
  watchEffect(() => shownThresholds.set(document, decibels()));
  onBeforeUnmount(() => shownThresholds.delete(document));
}
