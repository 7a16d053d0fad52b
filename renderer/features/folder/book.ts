import { request } from '../../services/bridge.ts';
import { notify, say } from '../../services/notices.ts';
import { fileNameOf, plural } from '../../ui/format.ts';
import { listed } from '../export/save-notices.ts';
import { settleUnsaved } from './exporting.ts';
import type { FolderTab } from './folder-tab.ts';
import type { FolderRow } from './rows.ts';

/** Joins the selected files, or with only one selected all that are shown, in the table's order. */
export async function joinBook(folder: FolderTab): Promise<void> {
  const joined = (): FolderRow[] =>
    folder.view.order.flatMap((id) =>
      folder.selected.length < 2 || folder.selection.ids.has(id) ? (folder.rows.get(id) ?? []) : [],
    );
  if (!(await settleUnsaved(folder, joined))) return;
  const files = joined().map(({ stored }) => stored.file);
  const result = await folder.work.run('Joining', (task) =>
    request('joinBook', { folder: folder.handle, task, files }),
  );
  if (!result) return;
  const done = `Joined ${plural(files.length, 'file')} into ${fileNameOf(result.output)}`;
  const changes = result.losses.filter(({ kind }) => kind !== 'carried');
  if (changes.length > 0) notify({ tone: 'info', text: `${done}, with changes: ${listed(changes)}.` });
  else say(done);
}
