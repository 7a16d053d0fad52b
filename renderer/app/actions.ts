// What each entry of the action table does, and when it can.
import { ACTION_IDS, type ActionId } from '../../shared/actions.ts';
import type { Preferences } from '../../shared/ipc.ts';
import { closeDocument } from '../document/closing.ts';
import { activeDocument, cycleDocuments } from '../document/documents.ts';
import type { EditorDocument } from '../document/editor-document.ts';
import { save } from '../export/saving.ts';
import { addLoop, pickLoopEdge } from '../loops/loop-edits.ts';
import { addMarker, addRegion, removeChosen, startRenaming, stepToMarker } from '../markers/marker-edits.ts';
import { importList } from '../markers/marker-lists.ts';
import { moveToCrossing, nudge } from '../markers/moving.ts';
import { player } from '../playback/player.ts';
import { request } from './bridge.ts';
import { dialog, question, type ExportPurpose } from './dialogs.ts';
import { commitTyping, focusOn, isTextField, layout, type Panel } from './layout.ts';
import { reportProblem } from './notices.ts';
import { preferences } from './preferences.ts';

interface Behaviour {
  run: () => unknown;
  enabled?: () => boolean;
  checked?: () => boolean;
}
type Test = (document: EditorDocument) => boolean;

const SHOVE_PIXELS = 10;
const ZOOM_STEP = 2;
const DEFAULT_PEAK_DB = -1;

function onDocument(run: (document: EditorDocument) => unknown, enabled: Test = () => true): Behaviour {
  return {
    run: () => activeDocument.value && run(activeDocument.value),
    enabled: () => activeDocument.value !== null && enabled(activeDocument.value),
  };
}

const toggling = (key: 'snap' | 'follow' | 'showFrames' | 'inspector'): Behaviour => ({
  run: () => (preferences[key] = !preferences[key]),
  checked: () => preferences[key],
});
const theme = (name: Preferences['theme']): Behaviour => ({
  run: () => (preferences.theme = name),
  checked: () => preferences.theme === name,
});
const showing = (panel: Panel, focus: Parameters<typeof focusOn>[0] = panel): Behaviour =>
  onDocument(() => {
    layout.panel = panel;
    return focusOn(focus);
  });
const exporting = (purpose: ExportPurpose, enabled?: Test): Behaviour =>
  onDocument((document) => (dialog.value = { name: 'export', document, purpose }), enabled);
const shove = (sign: number): Behaviour =>
  onDocument((document) => nudge(document, sign * Math.ceil(SHOVE_PIXELS * document.view.framesPerPixel)));
const zoom = (factor: number): Behaviour =>
  onDocument((document) => document.view.zoomToward(document.view.framesPerPixel * factor, player.hereIn(document)));

const hasSelection: Test = ({ selection }) => selection !== null;
const hasAudio: Test = (document) => document.hasAudio;
const hasMarkers: Test = ({ metadata }) => metadata.markers.length > 0;
const hasLoop: Test = ({ loop }) => loop !== null;
const canPlay: Test = (document) => document.hasAudio && document.sampleRate > 0;

const BEHAVIOURS: Record<ActionId, Behaviour> = {
  open: { run: () => request('chooseFiles') },
  openSample: { run: () => request('openSample') },
  save: onDocument(save, (document) => document.dirty || document.facts.damaged),
  saveAs: exporting('saveAs'),
  exportCopy: exporting('copy'),
  exportSlices: exporting('slices', (document) => hasAudio(document) && hasMarkers(document)),
  batch: { run: () => (dialog.value = { name: 'batch' }) },
  importList: onDocument(async () => importList(await request('chooseList'))),
  exportList: onDocument((document) => (dialog.value = { name: 'exportList', document })),
  folderLists: { run: () => (dialog.value = { name: 'folderLists' }) },
  inspectFile: {
    async run() {
      const file = await request('inspectFile');
      if (file) dialog.value = { name: 'chunks', file };
    },
  },
  closeTab: onDocument(closeDocument),

  undo: onDocument(
    (document) => document.undo(),
    ({ history }) => history.undoLabel !== null,
  ),
  redo: onDocument(
    (document) => document.redo(),
    ({ history }) => history.redoLabel !== null,
  ),
  selectAll: onDocument((document) => document.selectRange(0, document.frames)),
  deselect: onDocument((document) => (layout.detecting ? (layout.detecting = false) : document.deselect())),
  selectFromHere: onDocument((document) => document.setSelectionEnd('start', player.hereIn(document))),
  selectToHere: onDocument((document) => document.setSelectionEnd('end', player.hereIn(document))),
  trim: onDocument(
    (document) => document.selection && document.setOptions('Trim', { trim: { ...document.selection } }),
    (document) => hasAudio(document) && hasSelection(document),
  ),
  normalize: {
    ...onDocument((document) => {
      document.setOptions('Normalise', {
        normalize: document.options.normalize === undefined ? DEFAULT_PEAK_DB : undefined,
      });
    }, hasAudio),
    checked: () => activeDocument.value?.options.normalize !== undefined,
  },

  addMarker: onDocument((document) => addMarker(document)),
  addNamedMarker: onDocument((document) => addMarker(document, true)),
  addRegion: onDocument(addRegion, hasSelection),
  detect: onDocument(() => {
    layout.detecting = true;
    return focusOn('detect');
  }, canPlay),
  rename: onDocument(startRenaming, ({ currentMarker }) => currentMarker !== null),
  remove: onDocument(removeChosen, ({ selectedIds, loopEdge }) => selectedIds.size > 0 || loopEdge !== null),
  previousMarker: onDocument((document) => stepToMarker(document, -1), hasMarkers),
  nextMarker: onDocument((document) => stepToMarker(document, 1), hasMarkers),
  nudgeLeft: onDocument((document) => nudge(document, -1)),
  nudgeRight: onDocument((document) => nudge(document, 1)),
  shoveLeft: shove(-1),
  shoveRight: shove(1),
  nearestCrossing: onDocument((document) => moveToCrossing(document, 0), hasAudio),
  previousCrossing: onDocument((document) => moveToCrossing(document, -1), hasAudio),
  nextCrossing: onDocument((document) => moveToCrossing(document, 1), hasAudio),
  snap: toggling('snap'),

  play: onDocument((document) => player.toggle(document), canPlay),
  stop: onDocument(
    () => player.stop(),
    () => player.playing,
  ),
  playLoop: onDocument(
    (document) => player.toggleLoop(document),
    (document) => canPlay(document) && (hasLoop(document) || hasSelection(document) || player.looping),
  ),
  addLoop: onDocument(addLoop, ({ frames }) => frames > 0),
  pickLoopStart: onDocument((document) => pickLoopEdge(document, 'start'), hasLoop),
  pickLoopEnd: onDocument((document) => pickLoopEdge(document, 'end'), hasLoop),
  toStart: onDocument((document) => player.jump(document, 0)),
  toEnd: onDocument((document) => player.jump(document, document.frames)),
  goTo: onDocument(() => (layout.typing = 'position')),
  follow: toggling('follow'),

  zoomIn: zoom(1 / ZOOM_STEP),
  zoomOut: zoom(ZOOM_STEP),
  zoomAll: onDocument(({ view, frames }) => view.show(0, frames)),
  zoomSamples: onDocument((document) => document.view.zoomToSamples(document.cursor)),
  zoomSelection: onDocument(
    ({ view, selection }) => selection && view.frame(selection.start, selection.end),
    hasSelection,
  ),
  taller: onDocument(({ view }) => view.magnify(2)),
  shorter: onDocument(({ view }) => view.magnify(1 / 2)),
  showFrames: toggling('showFrames'),
  focusWaveform: onDocument(() => focusOn('waveform')),
  showMarkers: showing('markers'),
  showLoops: showing('loops'),
  showComments: showing('comments'),
  showChunks: showing('chunks'),
  filter: showing('markers', 'filter'),
  focusInspector: onDocument(() => {
    preferences.inspector = true;
    return focusOn('inspector');
  }),
  inspector: toggling('inspector'),
  nextTab: onDocument(() => cycleDocuments(1)),
  previousTab: onDocument(() => cycleDocuments(-1)),
  systemTheme: theme('system'),
  lightTheme: theme('light'),
  darkTheme: theme('dark'),

  shortcuts: { run: () => (dialog.value = { name: 'shortcuts' }) },
};

export const isEnabled = (id: ActionId): boolean => BEHAVIOURS[id].enabled?.() ?? true;
export const isChecked = (id: ActionId): boolean => BEHAVIOURS[id].checked?.() ?? false;
const isModal = (): boolean => dialog.value !== null || question.value !== null;

export const menuState = (): { enabled: ActionId[]; checked: ActionId[] } => ({
  enabled: isModal() ? [] : ACTION_IDS.filter(isEnabled),
  checked: ACTION_IDS.filter(isChecked),
});

/** Selecting all is about the text that is being typed, and so is undoing, unless the field's edits are the document's. */
export function runInTextField(id: ActionId): boolean {
  const field = document.activeElement;
  if (!isTextField(field)) return false;
  const undoesText = (id === 'undo' || id === 'redo') && (isModal() || !('undoable' in field.dataset));
  if (id !== 'selectAll' && !undoesText) return false;
  document.execCommand(id);
  return true;
}

export function runAction(id: ActionId): void {
  if (runInTextField(id) || isModal()) return;
  commitTyping();
  if (isEnabled(id)) new Promise((resolve) => resolve(BEHAVIOURS[id].run())).catch(reportProblem);
}
