// Keeps a folder's rows in step with the tabs of their files.
import { documents } from '../../document/documents.ts';
import { request } from '../../services/bridge.ts';
import { notify } from '../../services/notices.ts';
import type { FolderTab } from './folder-tab.ts';
import { followSaves } from './moved-cells.ts';
import { isStale } from './rows.ts';

/** Pairs rows with the tabs of their files, which take over their cells. Call it when tabs open, close or are saved. */
export async function linkTabs(folder: FolderTab): Promise<void> {
  const { rows, state } = folder;
  const isClosed = (): boolean => state.phase === 'closed';
  const linked = rows.all.filter(({ tab }) => tab);
  for (const { id, tab } of linked) if (tab && !documents.value.includes(tab)) rows.update(id, { tab: null });
  await folder.reread(linked.map(({ stored }) => stored.file));
  if (isClosed()) return;
  const pairs = await request('findRowTabs', { folder: folder.handle });
  if (isClosed()) return;
  await folder.reread(pairs.flatMap(({ file }) => (rows.named(file)?.tab ? [] : file)));

  const tabs = new Map(
    pairs.map(({ file, document }) => [file, documents.value.find(({ handle }) => handle === document)]),
  );
  for (const row of rows.all) {
    const tab = tabs.get(row.stored.file) ?? null;
    if (tab === row.tab) continue;
    rows.update(row.id, { tab, failure: null });
    if (tab) followSaves(tab);
    if (tab && isStale(row)) {
      const text = `${tab.file.name} has changed since you edited its row, so check your edits before you save.`;
      notify({ tone: 'warning', text });
    }
    for (const { file, message } of folder.edits.handOver({ ...row, tab }))
      notify({ tone: 'warning', text: `${file}: an edit of its row no longer fits: ${message}.` });
  }
}
