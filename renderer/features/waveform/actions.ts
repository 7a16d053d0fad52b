import { hasSelection, onDocument } from '../../document/behaviours.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { togglingPreference, type Behaviour, type Behaviours } from '../../services/actions.ts';
import { focusOn } from '../../services/focus.ts';
import { say } from '../../services/notices.ts';
import { panes } from '../../services/panes.ts';
import { preferences } from '../../services/preferences.ts';
import { player } from '../playback/player.ts';

const ZOOM_STEP = 2;

const zoom = (factor: number): Behaviour =>
  onDocument((document) => document.view.zoomToward(document.view.framesPerPixel * factor, player.hereIn(document)));

/** With no unit on, the ruler shows times. */
const rulerUnit = (unit: 'showFrames' | 'showTimecode' | 'showBars'): Behaviour => ({
  run: () =>
    Object.assign(preferences, { showFrames: false, showTimecode: false, showBars: false, [unit]: !preferences[unit] }),
  checked: () => preferences[unit],
});

function showBars({ metadata }: EditorDocument): void {
  void rulerUnit('showBars').run();
  if (preferences.showBars && !metadata.tempo)
    say('Bars are shown once the file has a tempo. Detect or tap it under Tempo and metre');
}

export const waveformActions = {
  focusWaveform: onDocument(() => focusOn('waveform')),
  selectAll: onDocument((document) => document.selectRange(0, document.frames)),
  deselect: onDocument((document) => (panes.bar ? (panes.bar = null) : document.deselect())),
  selectFromHere: onDocument((document) => document.setSelectionEnd('start', player.hereIn(document))),
  selectToHere: onDocument((document) => document.setSelectionEnd('end', player.hereIn(document))),
  zoomIn: zoom(1 / ZOOM_STEP),
  zoomOut: zoom(ZOOM_STEP),
  zoomAll: onDocument(({ view, frames }) => view.show(0, frames)),
  zoomSamples: onDocument((document) => document.view.zoomToSamples(document.cursor)),
  zoomSelection: onDocument(
    ({ view, selection }) => selection && view.showWithMargin(selection.start, selection.end),
    hasSelection,
  ),
  taller: onDocument(({ view }) => view.magnify(2)),
  shorter: onDocument(({ view }) => view.magnify(1 / 2)),
  showFrames: rulerUnit('showFrames'),
  showTimecode: rulerUnit('showTimecode'),
  showBars: { ...onDocument(showBars), checked: () => preferences.showBars },
  snapToBeats: { ...togglingPreference('snapToBeats'), enabled: () => preferences.showBars },
} satisfies Behaviours;
