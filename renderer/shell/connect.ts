import { documents, recentFiles, showFile } from '../document/documents.ts';
import { batch } from '../features/batch/batch.ts';
import BatchDialog from '../features/batch/BatchDialog.vue';
import { importTable } from '../features/folder/cell-edits.ts';
import { activeFolder, showFolder, takeRows } from '../features/folder/folders.ts';
import { importList } from '../features/marker-lists/marker-lists.ts';
import { recoverTakes } from '../features/recording/placing.ts';
import { runAction } from '../services/actions.ts';
import { onEvent, request } from '../services/bridge.ts';
import { dialog } from '../services/dialogs.ts';
import { reportProblem } from '../services/notices.ts';
import { adoptPreferences } from '../services/preferences.ts';
import { noteProgress } from '../services/tasks.ts';
import { closeWindow } from './closing.ts';
import { importFile } from './importing.ts';

/** Starts listening to the main process, which answers with the files that are open. */
export async function connect(): Promise<void> {
  onEvent('opened', showFile);
  onEvent('recent', (places) => (recentFiles.value = places));
  onEvent('progress', noteProgress);
  onEvent('problem', reportProblem);
  onEvent('action', runAction);
  onEvent('closeRequested', () => void closeWindow());
  onEvent(
    'listOffered',
    (list) => void (activeFolder.value ? importTable(activeFolder.value, list) : importList(list)),
  );
  onEvent('importOffered', (place) => void importFile(place, { place: place.handle }));
  onEvent('folderOpened', (folder) => {
    // A folder that is dropped on the batch dialog is meant for it too.
    if (dialog.value?.component === BatchDialog) batch.takeSource(folder);
    showFolder(folder);
  });
  onEvent('folderRows', takeRows);
  onEvent('diskChanged', ({ document, state }) => {
    const changed = documents.value.find(({ handle }) => handle === document);
    if (changed) changed.diskState = state;
  });
  adoptPreferences(await request('connect'));
  recoverTakes().catch(reportProblem);
}
