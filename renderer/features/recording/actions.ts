import type { ActionId } from '../../../shared/actions.ts';
import { canPlay, onDocument } from '../../document/behaviours.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import type { Behaviour, Behaviours } from '../../services/actions.ts';
import { ask } from '../../services/dialogs.ts';
import { recorder } from './recorder.ts';

const canTakeAudio = ({ facts, audio, saving }: EditorDocument): boolean =>
  facts.decodable && audio.sampleRate > 0 && !saving;

function record(): Promise<void> {
  const document = activeDocument.value;
  return recorder.isBusy ? recorder.stop() : recorder.start(document && canTakeAudio(document) ? document : null);
}

const pausing: Behaviour = { run: () => recorder.togglePause(), enabled: () => recorder.isTaking };
const marking: Behaviour = { run: () => recorder.capture.tell({ is: 'mark' }), enabled: () => recorder.isTaking };

export const recordingActions = {
  record: { run: record, checked: () => recorder.isBusy },
  recordNew: { run: () => recorder.start(null), enabled: () => !recorder.isBusy },
  punchIn: onDocument(
    (document) => recorder.start(document, { punchesIn: true }),
    canPlay,
    canTakeAudio,
    () => !recorder.isBusy,
  ),
  pauseRecording: { ...pausing, checked: () => recorder.state.phase === 'paused' },
  showInput: { run: () => recorder.listen(!recorder.state.isListening), checked: () => recorder.state.isListening },
} satisfies Behaviours;

const IN_TAKE: Behaviours = {
  play: pausing,
  stop: { run: () => recorder.stop() },
  addMarker: marking,
  addNamedMarker: marking,
};
/** Any other action could move the place that the take goes to, or works on a waveform that the take hides. */
const FREE_IN_TAKE: readonly string[] = [
  ...Object.keys(recordingActions),
  ...(['open', 'openFolder', 'closeTab', 'nextTab', 'previousTab', 'inspector', 'shortcuts'] satisfies ActionId[]),
  ...(['systemTheme', 'lightTheme', 'darkTheme'] satisfies ActionId[]),
];

/** What an action does instead while the tab that is being recorded into is shown. */
export function behaviourInTake(id: ActionId, usual: Behaviour): Behaviour {
  return IN_TAKE[id] ?? (FREE_IN_TAKE.includes(id) ? usual : { ...usual, enabled: () => false });
}

export const showsTake = (): boolean =>
  recorder.isBusy && (recorder.state.document === null || recorder.state.document === activeDocument.value);

/** Asks before a tab, or with null the window, closes on a recording. The take is then an unsaved edit like any other. */
export async function mayStopRecording(document: EditorDocument | null): Promise<boolean> {
  if (!recorder.isBusy || (document && document !== recorder.state.document)) return true;
  const text = 'You can save the take before it closes.';
  if (!(await ask('Stop recording and close?', text, ['Stop recording'], { cautious: true }))) return false;
  await recorder.stop();
  return true;
}
