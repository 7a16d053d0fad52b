import { watch } from 'vue';
import { repairsFor } from '../../../shared/model/measurements.ts';
import type { Step } from '../../../shared/model/step.ts';
import type { TableRow } from '../../../shared/table/row.ts';
import { request } from '../../services/bridge.ts';
import { ask, dialog, openDialog } from '../../services/dialogs.ts';
import { say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';
import { batch } from '../batch/batch.ts';
import BatchDialog from '../batch/BatchDialog.vue';
import { save } from '../export/save.ts';
import type { FolderTab } from './folder-tab.ts';
import { folders } from './folders.ts';
import { isChanged, shownContent, withContent, type FolderRow } from './rows.ts';
import { saveFolder } from './saving.ts';

let hasEndedUnseen = false;

/** The table saves a tab's fields. Its audio and its markers are the tab's own to save. */
async function saveWithTabs(folder: FolderTab, rows: FolderRow[]): Promise<void> {
  for (const { tab } of rows) if (tab?.dirty) await save(tab);
  await saveFolder(folder);
}

/** The steps for the damage that has been found in the selected rows. Each leaves a sound file as it is. */
export const repairsOfSelected = ({ selected, measures }: FolderTab): Step[] =>
  repairsFor(selected.flatMap((row) => measures.damage.of(row) ?? [])).map((step) => ({ step }));

/** An export reads the files, which do not have the unsaved edits. Gives whether it may go on. */
export async function settleUnsaved(folder: FolderTab, exported: () => FolderRow[]): Promise<boolean> {
  const isUnsaved = (): boolean => exported().some((row) => isChanged(row) || row.tab?.dirty);
  if (!isUnsaved()) return true;
  const text = 'The export takes the files as they are on disk.';
  const answer = await ask('Save your changes first?', text, ['Export without them', 'Save and export']);
  if (answer !== 'Save and export') return answer !== null;
  await saveWithTabs(folder, exported());
  if (isUnsaved()) say('Nothing was exported, as not all is saved');
  return !isUnsaved();
}

export async function exportFiles(folder: FolderTab, which: 'all' | 'selected', steps?: Step[]): Promise<void> {
  if (!(await settleUnsaved(folder, () => (which === 'all' ? folder.rows.all : folder.selected)))) return;
  const selected = which === 'all' ? undefined : folder.selected.map(({ stored }) => stored.file);
  // A batch that can be resumed, or whose end nobody has seen, is shown again as it is.
  const isSame = batch.source?.handle === folder.handle && String(batch.selected) === String(selected);
  const isOpenEnded = hasEndedUnseen || batch.phase === 'cancelled' || batch.phase === 'running';
  const isNew = steps && batch.phase !== 'running';
  if (isNew) batch.takeSteps(steps);
  if (isNew || !isSame || !isOpenEnded) batch.takeSource(folder.folder, selected);
  batch.hasAskedAboutEdits = true;
  hasEndedUnseen = false;
  await openDialog(BatchDialog, {});
}

// A batch may have written into a folder that is open.
watch(
  () => batch.phase,
  (_, before) => {
    const isWritten = ({ folder, state }: FolderTab): boolean => {
      const paths = [`${folder.place.path}/`, `${batch.target?.path}/`].map((path) => path.replaceAll('\\', '/'));
      return !state.saving && (paths[0].startsWith(paths[1]) || paths[1].startsWith(paths[0]));
    };
    hasEndedUnseen = before === 'running' && dialog.value?.component !== BatchDialog;
    if (before === 'running') for (const folder of folders.value.filter(isWritten)) void folder.read();
  },
);

/** In their order, and with their unsaved edits. */
export function shownRows({ view, rows, measures }: FolderTab, nameOf: (row: FolderRow) => string): TableRow[] {
  return view.order.flatMap((id) => {
    const row = rows.get(id);
    const content = row && shownContent(row);
    if (!row || !content) return row?.stored ?? [];
    return withContent(nameOf(row), {
      ...content,
      seam: measures.seam.of(row),
      loudness: measures.loudness.of(row),
      damage: measures.damage.of(row),
      readyFor: measures.readyFor.of(row),
    });
  });
}

/** The rows and the columns that are shown, under the names that they have on disk. */
export async function exportTable(folder: FolderTab): Promise<void> {
  const { rows, columns, handle } = folder;
  const listed = shownRows(folder, ({ stored }) => stored.file);
  const names = [...columns.flatMap(({ field }) => field?.id ?? []), 'error'];
  const { formatListing, listingOf } = await import('../../../shared/table/listing.ts');
  const onDisk = listed.map(({ file }) => rows.named(file)?.stored.content ?? null);
  const csv = formatListing(listingOf(listed, names), onDisk, { byteOrderMark: true });
  const path = await request('exportTable', { folder: handle, csv });
  if (path !== null) say(`Exported ${plural(listed.length, 'row')} to ${path}`);
}
