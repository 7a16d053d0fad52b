import { shallowReactive } from 'vue';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import type { EditorDocument } from '../../document/editor-document.ts';

/** The loops that a search offers, while their list is open. */
export const shownCandidates = shallowReactive(
  new WeakMap<EditorDocument, { loops: readonly FrameRange[]; chosen: number }>(),
);
