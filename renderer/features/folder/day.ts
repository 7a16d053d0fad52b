// What finishes a day's recordings: circling takes, the sound report and the list of checksums.
import { request } from '../../services/bridge.ts';
import { say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';
import { applyEdits } from './cell-edits.ts';
import { settleUnsaved, shownRows } from './exporting.ts';
import type { FolderTab } from './folder-tab.ts';
import { shownContent, shownName } from './rows.ts';

const areCircled = ({ selected }: FolderTab): boolean =>
  selected.length > 0 && selected.every((row) => shownContent(row)?.metadata.circled);

export function circleTakes(folder: FolderTab): void {
  const [label, circled] = areCircled(folder) ? ['Remove circles', ''] : ['Circle takes', 'yes'];
  const edits = folder.selected.map(({ id }) => ({ id, cells: { circled } }));
  applyEdits(folder, label, edits);
}

/** The rows that are shown, in their order and with their unsaved edits. */
async function reportOf(folder: FolderTab): Promise<string> {
  const { formatSoundReport } = await import('../../../shared/table/sound-report.ts');
  return formatSoundReport(shownRows(folder, shownName), { title: folder.folder.place.name });
}

export async function saveReport(folder: FolderTab): Promise<void> {
  const path = await request('saveSoundReport', { folder: folder.handle, html: await reportOf(folder) });
  if (path !== null) say(`Saved the sound report as ${path}`);
}

export const printReport = async (folder: FolderTab): Promise<void> =>
  request('printSoundReport', { html: await reportOf(folder) });

export async function saveManifest(folder: FolderTab): Promise<void> {
  if (!(await settleUnsaved(folder, () => folder.rows.all))) return;
  const saved = await folder.work.run('Making checksums', (task) =>
    request('saveManifest', { folder: folder.handle, task }),
  );
  if (!saved) return;
  const files = saved.failed.map(({ file, error }) => ({ file, message: error }));
  folder.state.remarks = files.length > 0 ? { title: 'Left out of the checksums', files } : null;
  say(`Saved the checksums of ${plural(saved.count, 'file')} as ${saved.path}`);
}
