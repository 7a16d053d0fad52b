import { beatGridOf, nearestLine, type BeatGrid } from '../../document/beat-grid.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { preferences } from '../../services/preferences.ts';

const snappingGrid = (document: EditorDocument): BeatGrid | null =>
  preferences.showBars && preferences.snapToBeats ? beatGridOf(document) : null;

/** Beats go first, as a zero crossing would pull an edit off its beat. */
export const snapsToCrossings = (document: EditorDocument): boolean => preferences.snap && !snappingGrid(document);

/** The frame within the audio, on a line of the ruler if edits snap to beats. The audio's ends stay within reach. */
export function onBeat(document: EditorDocument, frame: number): number {
  const [grid, within] = [snappingGrid(document), document.clampFrame(frame)];
  if (!grid || within === 0 || within === document.frames) return within;
  return document.clampFrame(nearestLine(grid, within, document.view.framesPerPixel));
}
