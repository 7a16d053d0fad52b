import { batch } from '../batch/batch.ts';
import { closeWindow } from '../document/closing.ts';
import { documents, recentFiles, showFile } from '../document/documents.ts';
import { importList } from '../markers/marker-lists.ts';
import { runAction } from './actions.ts';
import { onEvent, request } from './bridge.ts';
import { dialog } from './dialogs.ts';
import { reportProblem } from './notices.ts';
import { adoptPreferences } from './preferences.ts';
import { noteProgress } from './tasks.ts';

/** Starts listening to the main process, which answers with the files that are open. */
export async function connect(): Promise<void> {
  onEvent('opened', showFile);
  onEvent('recent', (places) => (recentFiles.value = places));
  onEvent('progress', noteProgress);
  onEvent('problem', reportProblem);
  onEvent('action', runAction);
  onEvent('closeRequested', () => void closeWindow());
  onEvent('listOffered', (list) => void importList(list));
  onEvent('folderOffered', (offer) => {
    batch.takeSource(offer);
    dialog.value = { name: 'batch' };
  });
  onEvent('diskChanged', ({ document, state }) => {
    const changed = documents.value.find(({ handle }) => handle === document);
    if (changed) changed.diskState = state;
  });
  adoptPreferences(await request('connect'));
}
