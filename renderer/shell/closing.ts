import { watch } from 'vue';
import { activate, discard, documents } from '../document/documents.ts';
import type { EditorDocument } from '../document/editor-document.ts';
import { save } from '../features/export/save.ts';
import type { FolderTab } from '../features/folder/folder-tab.ts';
import { activateFolder, discardFolder, folders } from '../features/folder/folders.ts';
import { saveFolder } from '../features/folder/saving.ts';
import { mayStopRecording } from '../features/recording/actions.ts';
import { afterSave } from '../services/after-save.ts';
import { request } from '../services/bridge.ts';
import { ask, isModal, question } from '../services/dialogs.ts';
import { commitTyping } from '../services/focus.ts';
import { abandonTasksOf, tasks } from '../services/tasks.ts';
import { plural } from '../ui/format.ts';

const askToSave = (what: string): Promise<'Don’t save' | 'Save' | null> =>
  ask(`Save the changes to ${what}?`, 'If you don’t save, they will be lost.', ['Don’t save', 'Save']);

/** Whether the document may go: it has no unsaved edits, or the user has saved them or let them go. */
async function settle(document: EditorDocument): Promise<boolean> {
  commitTyping();
  if (!document.dirty) return true;
  activate(document);
  const answer = await askToSave(document.file.name);
  if (answer !== 'Save') return answer !== null;
  await save(document);
  return !document.dirty;
}

export const closeDocument = (document: EditorDocument): Promise<void> =>
  afterSave(
    () => document.saving,
    async () => {
      if (!(await mayStopRecording(document))) return;
      if (!(await settle(document)) || !documents.value.includes(document)) return;
      abandonTasksOf(document);
      await discard(document);
    },
  );

async function settleFolder(tab: FolderTab): Promise<boolean> {
  commitTyping();
  if (!tab.dirty) return true;
  activateFolder(tab);
  const count = tab.changed.filter(({ pending }) => pending).length;
  const answer = await askToSave(`${plural(count, 'file')} in ${tab.folder.place.name}`);
  if (answer !== 'Save') return answer !== null;
  await saveFolder(tab);
  return !tab.dirty;
}

export const closeFolder = (tab: FolderTab): Promise<void> =>
  afterSave(
    () => tab.state.saving,
    async () => (await settleFolder(tab)) && folders.value.includes(tab) && discardFolder(tab),
  );

/** Asks before work is stopped. If the work ends first, the question goes, and the window stays to show the outcome. */
async function mayStopTasks(): Promise<boolean> {
  const running = (): string | undefined => [...tasks.values()].find(({ label }) => label !== null)?.label ?? undefined;
  if (!running()) return true;
  const text = `${running()} has not finished. Stopping it leaves only whole files.`;
  const answer = ask('Stop and quit?', text, ['Stop and quit']);
  const asked = question.value;
  const stopWatching = watch(running, (label) => !label && question.value === asked && asked?.reply(null));
  return (await answer.finally(stopWatching)) !== null;
}

async function settleAndQuit(): Promise<void> {
  if (!(await mayStopRecording(null)) || !(await mayStopTasks())) return;
  for (const folder of folders.value) if (!(await settleFolder(folder))) return;
  for (const document of documents.value) if (!(await settle(document))) return;
  await request('closeWindow', { confirmed: true });
}

/** A save is waited for. An export, whose dialog is open, is work that the user may stop. */
const isSaving = (): boolean =>
  !isModal() && (documents.value.some(({ saving }) => saving) || folders.value.some(({ state }) => state.saving));

export async function closeWindow(): Promise<void> {
  await request('closeWindow', { confirmed: false });
  await afterSave(isSaving, settleAndQuit);
}
