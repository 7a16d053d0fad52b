import { hasAudio, hasSelection, canPlay, onDocument, type Condition } from '../../document/behaviours.ts';
import { activeDocument, clipboard } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { togglingPreference, type Behaviours } from '../../services/actions.ts';
import { removeChosen } from '../annotations/marker-edits.ts';
import { applyingAtOnce } from '../steps/actions.ts';
import { applyStep } from '../steps/apply.ts';
import { appendFiles, copy, cut, fillSelection, paste, pasteAsMix, pasteAsNew, splitChannels } from './clipboard.ts';
import { chosenRegions, editRegions, playAsIfCut, removeSelection } from './removing.ts';

const hasCopy: Condition = () => clipboard.value !== null;
const hasChosenRegions: Condition = (document) => chosenRegions(document).length > 0;
const canTakeAudio: Condition = ({ facts }) => facts.decodable;
const hasChannels: Condition = ({ channels }) => channels > 1;
const hasChosenMarkers: Condition = ({ selectedIds, loopEdge }) => selectedIds.size > 0 || loopEdge !== null;
const hasPair: Condition = ({ channels, chosenChannels }) => channels === 2 || chosenChannels?.length === 2;

/** Delete means the markers or the loop if those were selected last, even when none of them is left. */
const deletesAudio: Condition = (document) =>
  document.hasAudio && document.selection !== null && document.selectedLast === 'audio' && document.loopEdge === null;

function swapChannels(document: EditorDocument): Promise<void> {
  const [first, second] = document.chosenChannels?.length === 2 ? document.chosenChannels : [0, 1];
  const order = [...document.audio.channelOrigins.keys()].with(first, second).with(second, first);
  return applyStep(
    document,
    { step: 'pick-channels', value: order.map((channel) => channel + 1) },
    { label: 'Swap channels' },
  );
}

/** Steps through the channels one by one, and then back to all. */
function chooseNextChannel(document: EditorDocument): void {
  const next = (document.chosenChannels?.at(-1) ?? -1) + 1;
  document.chooseChannels(next < document.channels ? [next] : []);
}

export const editingActions = {
  cut: onDocument(cut, hasAudio, hasSelection),
  copy: onDocument(copy, hasAudio),
  paste: {
    run: () => (activeDocument.value ? paste(activeDocument.value) : pasteAsNew()),
    enabled: () => clipboard.value !== null && (activeDocument.value?.facts.decodable ?? true),
  },
  pasteAsNew: { run: pasteAsNew, enabled: () => clipboard.value !== null },
  pasteAsMix: onDocument(pasteAsMix, hasAudio, hasCopy),
  fillSelection: onDocument(fillSelection, hasAudio, hasSelection, hasCopy),
  remove: onDocument(
    (document) => (deletesAudio(document) ? removeSelection(document) : removeChosen(document)),
    (document) => deletesAudio(document) || hasChosenMarkers(document),
  ),
  removeMarkers: onDocument(removeChosen, hasChosenMarkers),
  crossfadeCuts: togglingPreference('crossfadeCuts'),
  playAsIfCut: onDocument(playAsIfCut, canPlay, hasSelection),
  deleteRegionAudio: onDocument((document) => editRegions(document, 'Delete'), hasAudio, hasChosenRegions),
  silenceRegionAudio: onDocument((document) => editRegions(document, 'Silence'), hasAudio, hasChosenRegions),

  appendFiles: onDocument(appendFiles, canTakeAudio),
  fadeIn: applyingAtOnce('fade-in'),
  fadeOut: applyingAtOnce('fade-out'),

  nextChannel: onDocument(chooseNextChannel, hasAudio, hasChannels),
  swapChannels: onDocument(swapChannels, hasAudio, hasPair),
  splitChannels: onDocument(splitChannels, hasAudio, hasChannels),
} satisfies Behaviours;
