import { afterTyping, type Behaviours } from '../../services/actions.ts';
import { request } from '../../services/bridge.ts';
import { openDialog } from '../../services/dialogs.ts';
import { focusOn } from '../../services/focus.ts';
import { notify, say } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { plural } from '../../ui/format.ts';
import { listed } from '../export/save-notices.ts';
import { hasRow, isAtRest, onFolder } from '../folder/actions.ts';
import { exportFiles, settleUnsaved } from '../folder/exporting.ts';
import type { FolderTab } from '../folder/folder-tab.ts';
import { activeFolder } from '../folder/folders.ts';
import InstrumentDialog from './InstrumentDialog.vue';
import { shownRows, withKeyboard } from './row-notes.ts';

const unpacking = new TaskSlot();

function toggleKeyboard(folder: FolderTab): Promise<void> {
  if (withKeyboard.delete(folder)) return focusOn('table');
  withKeyboard.add(folder);
  return focusOn('zone-keys');
}

async function exportInstrument(folder: FolderTab): Promise<void> {
  if (!(await settleUnsaved(folder, () => shownRows(folder)))) return;
  await openDialog(InstrumentDialog, { folder, files: shownRows(folder).map(({ stored }) => stored.file) });
}

async function unpackInstrument(): Promise<void> {
  const results = await unpacking.run('Unpacking', (task) => request('unpackInstrument', { task }));
  if (!results) return;
  const errors = results.flatMap(({ error }) => error ?? []);
  const done = `Unpacked ${plural(results.length - errors.length, 'sample')}`;
  const losses = results.flatMap((result) => result.losses).filter(({ kind }) => kind !== 'carried');
  if (errors.length > 0) notify({ tone: 'error', text: `${done}, and ${errors.length} failed, such as ${errors[0]}.` });
  else if (losses.length > 0) notify({ tone: 'info', text: `${done}, with changes: ${listed(losses)}.` });
  else say(done);
}

export const instrumentActions = {
  showZones: {
    ...onFolder(toggleKeyboard),
    checked: () => activeFolder.value !== null && withKeyboard.has(activeFolder.value),
  },
  exportInstrument: afterTyping(onFolder(exportInstrument, hasRow, isAtRest)),
  crossfadeRows: afterTyping(
    onFolder(
      (folder) => exportFiles(folder, 'selected', [{ step: 'crossfade', 'only-clicks': true }]),
      hasRow,
      isAtRest,
    ),
  ),
  unpackInstrument: { run: unpackInstrument, enabled: () => unpacking.task === null },
} satisfies Behaviours;
