import { fromJson } from '../../../shared/ipc.ts';
import { documents } from '../../document/documents.ts';
import { reload } from '../../document/reloading.ts';
import { request } from '../../services/bridge.ts';
import { explain, say } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { formatCount, plural } from '../../ui/format.ts';
import { writeInPlace } from '../export/writing.ts';
import type { FolderTab } from './folder-tab.ts';
import type { RowProblem } from './row-edits.ts';
import { hasCells, hasTabChanges, isChanged, obstacleOf, pendingFor, type FolderRow } from './rows.ts';

/** Gives what the saves changed besides. */
async function saveCells(folder: FolderTab, edited: FolderRow[]): Promise<RowProblem[]> {
  const { rows, handle } = folder;
  const sent = edited.flatMap(({ stored, pending }) => (pending ? { file: stored.file, ...pending } : []));
  if (sent.length === 0) return [];
  const reply = await new TaskSlot().run(`Saving ${plural(sent.length, 'file')}`, (task) =>
    request('saveRows', { folder: handle, task, rows: sent }),
  );
  const results = reply ? fromJson(reply) : [];
  const namesOf = (failed: boolean): string[] =>
    results.flatMap(({ file, error }) => ((error !== null) === failed ? file : []));
  await folder.reread(namesOf(false), true);
  await folder.reread(namesOf(true));
  const sentCells = new Map(sent.map(({ file, cells }) => [file, cells]));
  for (const { file, error } of results) {
    const row = rows.named(file);
    if (row) rows.update(row.id, { failure: error });
    if (!row?.pending || error !== null) continue;
    // What was edited during the save stays unsaved.
    const later = Object.entries(row.pending.cells).filter(([id, text]) => sentCells.get(file)?.[id] !== text);
    const pending = { ...row.pending, stamp: row.stored.stamp ?? '', cells: Object.fromEntries(later) };
    rows.update(row.id, { pending: pendingFor(row.stored, pending) });
  }
  return results.flatMap(({ file, losses }) => losses.map((message) => ({ file, message })));
}

/** A tab that has more to save than the metadata may have a report to show first, so it is left to the user. */
async function saveTab({ rows }: FolderTab, row: FolderRow): Promise<RowProblem[]> {
  const { id, tab, stored } = row;
  if (!tab || !hasTabChanges(row)) return [];
  try {
    if (tab.changesMoreThanMetadata || tab.saving) throw new Error('its tab has other changes too; save it there');
    const result = await writeInPlace(tab, tab.options, new TaskSlot());
    return result?.losses.map(({ message }) => ({ file: stored.file, message })) ?? [];
  } catch (error) {
    rows.update(id, { failure: explain(error).replace(`${tab.file.path}: `, '').slice(0, -1) });
    return [];
  }
}

async function rename(folder: FolderTab, changed: FolderRow[]): Promise<void> {
  const { rows, handle } = folder;
  // A file whose cells were not saved keeps all its edits.
  const wanted = changed.flatMap(({ id }) => {
    const row = rows.get(id);
    const isReady = row && !hasCells(row.pending) && !obstacleOf(row);
    return isReady && row.pending?.name !== undefined ? { file: row.stored.file, to: row.pending.name } : [];
  });
  if (wanted.length === 0) return;
  const { renames, moved } = await request('renameRows', { folder: handle, renames: wanted });
  renames.forEach(({ file, problem }, index) => {
    const failure = problem && `it cannot become ${wanted[index].to}: ${problem}`;
    rows.update(rows.named(file)?.id ?? 0, { failure });
  });
  rows.rename(renames.filter(({ problem }) => problem === null));
  for (const { hasChanged, ...place } of moved) {
    const tab = documents.value.find(({ handle }) => handle === place.handle);
    if (!tab) continue;
    const isOurChange = hasChanged && tab.diskState !== 'changed';
    Object.assign(tab, { file: { ...tab.file, ...place }, diskState: hasChanged ? 'changed' : 'same' });
    if (isOurChange) await reload(tab, { keepEdits: true });
  }
  // A take's own fields have got its new name.
  await folder.reread(
    renames.flatMap(({ file, to }) => (file === to ? [] : to)),
    true,
  );
}

/** Saves the cells, and then the names. A file that fails keeps its edits, and its row says why. */
export async function saveFolder(folder: FolderTab): Promise<void> {
  const { rows, state } = folder;
  if (state.saving || folder.changed.length === 0) return;
  const wasReading = folder.stopReading();
  Object.assign(state, { saving: true, remarks: null });
  try {
    // A file that was missing may be back.
    await folder.reread(folder.changed.flatMap(({ stored }) => (stored.content ? [] : stored.file)));
    const { changed } = folder;
    for (const { id } of changed) rows.update(id, { failure: null });
    const losses = await saveCells(
      folder,
      changed.filter(({ pending, stored }) => hasCells(pending) && stored.content),
    );
    for (const row of changed) losses.push(...(await saveTab(folder, row)));
    await rename(folder, changed);
    if (losses.length > 0) state.remarks = { title: 'Saved, with remarks', files: losses };
    const left = changed.filter(({ id }) => rows.get(id) && isChanged(rows.get(id) as FolderRow)).length;
    const all = plural(changed.length, 'file');
    say(left === 0 ? `Saved ${all}` : `Saved ${formatCount(changed.length - left)} of ${all}`);
  } finally {
    Object.assign(state, { saving: false, recovered: false });
    folder.afterChange();
    if (wasReading) void folder.read();
  }
}
