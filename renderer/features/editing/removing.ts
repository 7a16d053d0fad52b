// Deleting and silencing the selection, or the audio of regions.
import type { Step } from '../../../shared/model/step.ts';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import type { MetadataEdit } from '../../document/audio-edits.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { preferences } from '../../services/preferences.ts';
import { plural } from '../../ui/format.ts';
import { chosenMarkers } from '../annotations/marker-edits.ts';
import { player } from '../playback/player.ts';
import { applyStep } from '../steps/apply.ts';
import { runInPage, stepsInput } from '../steps/running.ts';
import { onSelection } from '../steps/values.ts';

const CUT_CROSSFADE_SECONDS = 0.01;

/** Chosen channels are silenced instead, as closing the gap would put them out of step with the rest. */
function removal(document: EditorDocument): Step {
  const crossfade = preferences.crossfadeCuts ? Math.round(CUT_CROSSFADE_SECONDS * document.sampleRate) : 0;
  return onSelection(document, document.chosenChannels ? { step: 'silence' } : { step: 'delete', crossfade });
}

export const removeSelection = (
  document: EditorDocument,
  label = 'Delete audio',
  markers?: MetadataEdit,
): Promise<void> => applyStep(document, removal(document), { label, ...markers });

export const playAsIfCut = (document: EditorDocument): void =>
  player.playAround(document, document.span, runInPage(stepsInput(document), removal(document)));

/** The audio of the selected regions. */
export const chosenRegions = (document: EditorDocument): FrameRange[] =>
  chosenMarkers(document)
    .map(({ position, length }) => ({ start: position, end: Math.min(document.frames, position + length) }))
    .filter(({ start, end }) => start < end);

export function editRegions(document: EditorDocument, verb: 'Delete' | 'Silence'): Promise<void> {
  const range = chosenRegions(document);
  const step = verb === 'Delete' ? removal(document) : onSelection(document, { step: 'silence' });
  return applyStep(document, { ...step, range }, { label: `${verb} the audio of ${plural(range.length, 'region')}` });
}
