import { ACTION_IDS, type ActionId } from '../../shared/actions.ts';
import { annotationActions } from '../features/annotations/actions.ts';
import { batchActions } from '../features/batch/actions.ts';
import { chunkActions } from '../features/chunks/actions.ts';
import { commentActions } from '../features/comments/actions.ts';
import { editingActions } from '../features/editing/actions.ts';
import { exportActions } from '../features/export/actions.ts';
import { actionsInFolder, folderActions } from '../features/folder/actions.ts';
import { activeFolder } from '../features/folder/folders.ts';
import { instrumentActions } from '../features/instrument/actions.ts';
import { loopActions } from '../features/loops/actions.ts';
import { markerListActions } from '../features/marker-lists/actions.ts';
import { markerActions } from '../features/markers/actions.ts';
import { measuringActions } from '../features/measuring/actions.ts';
import { playbackActions } from '../features/playback/actions.ts';
import { behaviourInTake, recordingActions, showsTake } from '../features/recording/actions.ts';
import { spectrogramActions } from '../features/spectrogram/actions.ts';
import { stepActions } from '../features/steps/actions.ts';
import { waveformActions } from '../features/waveform/actions.ts';
import type { Behaviour, Behaviours } from '../services/actions.ts';
import { shellActions } from './actions.ts';

/** A row for each feature. The type fails if an action of shared/actions.ts has no behaviour. */
const ROWS: Record<ActionId, Behaviour> = {
  ...annotationActions,
  ...batchActions,
  ...chunkActions,
  ...commentActions,
  ...editingActions,
  ...exportActions,
  ...folderActions,
  ...instrumentActions,
  ...loopActions,
  ...markerActions,
  ...markerListActions,
  ...measuringActions,
  ...playbackActions,
  ...recordingActions,
  ...shellActions,
  ...spectrogramActions,
  ...stepActions,
  ...waveformActions,
};

/** What an action does depends on the tab that is shown. */
function byTab(id: ActionId): Behaviour {
  const inFolder = (actionsInFolder as Behaviours)[id] ?? ROWS[id];
  const inTake = behaviourInTake(id, ROWS[id]);
  const now = (): Behaviour => (showsTake() ? inTake : activeFolder.value ? inFolder : ROWS[id]);
  return {
    run: () => now().run(),
    enabled: () => now().enabled?.() ?? true,
    checked: () => now().checked?.() ?? false,
  };
}

export const BEHAVIOURS = Object.fromEntries(ACTION_IDS.map((id) => [id, byTab(id)])) as typeof ROWS;
