import { afterTyping, togglingPreference, type Behaviour, type Behaviours } from '../../services/actions.ts';
import { afterSave } from '../../services/after-save.ts';
import { request } from '../../services/bridge.ts';
import { ask, openDialog } from '../../services/dialogs.ts';
import { focusOn, isTyping } from '../../services/focus.ts';
import { say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';
import { audition } from './audition.ts';
import { joinBook } from './book.ts';
import { clearCells, fillDown, findCells, hasEditableCells, importTable } from './cell-edits.ts';
import ColumnsDialog from './ColumnsDialog.vue';
import { circleTakes, printReport, saveManifest, saveReport } from './day.ts';
import { exportFiles, exportTable, repairsOfSelected } from './exporting.ts';
import type { FolderTab } from './folder-tab.ts';
import { activeFolder } from './folders.ts';
import { FILE_COLUMN } from './grid-columns.ts';
import OffsetDialog from './OffsetDialog.vue';
import PatternDialog from './PatternDialog.vue';
import { shownContent } from './rows.ts';
import { saveFolder } from './saving.ts';

const MAX_OPENED_UNASKED = 10;

type Condition = (folder: FolderTab) => boolean;

export const hasRow: Condition = ({ current }) => current !== undefined;
export const isAtRest: Condition = ({ state, work }) => !state.saving && !work.task;
const isListed: Condition = ({ state }) => state.phase === 'read';

export function onFolder(run: (folder: FolderTab) => unknown, ...conditions: Condition[]): Behaviour {
  return {
    run: () => activeFolder.value && run(activeFolder.value),
    enabled() {
      const folder = activeFolder.value;
      return folder !== null && conditions.every((holds) => holds(folder));
    },
  };
}

const inTurn = (write: (folder: FolderTab) => unknown) => (folder: FolderTab) =>
  afterSave(
    () => folder.state.saving,
    () => folder.state.phase !== 'closed' && write(folder),
  );

export function canEditCell({ current, columns, selection }: FolderTab): boolean {
  const column = columns[selection.column];
  return Boolean(current && shownContent(current) && (column === FILE_COLUMN || column.field?.write));
}

/** `typed` takes the place of the cell's text. */
export function editCell({ state, selection, columns }: FolderTab, typed?: string): void {
  audition.stop();
  if (selection.currentId !== null)
    state.editing = { id: selection.currentId, column: columns[selection.column].id, typed };
}

async function openRows({ selected, handle }: FolderTab): Promise<void> {
  const isMany = selected.length > MAX_OPENED_UNASKED;
  if (isMany && !(await ask(`Open ${plural(selected.length, 'file')}?`, 'Each gets a tab of its own.', ['Open'])))
    return;
  for (const { stored } of selected) await request('openRow', { folder: handle, file: stored.file });
}

function travel(folder: FolderTab, by: -1 | 1): void {
  const { undoLabel, redoLabel } = folder.edits.history;
  const files = folder.edits.travel(by);
  folder.state.remarks = files.length > 0 ? { title: by < 0 ? 'Not undone' : 'Not redone', files } : null;
  say(by < 0 ? `Undid: ${undoLabel}` : `Redid: ${redoLabel}`);
}

export const folderActions = {
  openFolder: { run: () => request('openFolder') },
  openRows: onFolder(openRows, hasRow),
  editCell: onFolder((folder) => editCell(folder), canEditCell),
  fillDown: onFolder(fillDown, hasEditableCells),
  revertRows: onFolder(
    (folder) => folder.edits.revert(folder.selected),
    ({ changed, selection }) => changed.some(({ id, pending }) => pending && selection.ids.has(id)),
  ),
  fillFromNames: onFolder((folder) => openDialog(PatternDialog, { folder, purpose: 'fill' }), hasRow),
  renameFiles: onFolder((folder) => openDialog(PatternDialog, { folder, purpose: 'rename' }), hasRow),
  findRowLoops: onFolder((folder) => findCells(folder, 'loop'), hasRow, isAtRest),
  detectRootNotes: onFolder((folder) => findCells(folder, 'rootNote'), hasRow, isAtRest),
  exportRows: afterTyping(onFolder((folder) => exportFiles(folder, 'selected'), hasRow, isAtRest)),
  repairRows: afterTyping(
    onFolder(
      (folder) => exportFiles(folder, 'selected', repairsOfSelected(folder)),
      (folder) => repairsOfSelected(folder).length > 0,
      isAtRest,
    ),
  ),
  joinBook: afterTyping(onFolder(joinBook, hasRow, isAtRest)),
  circleTakes: onFolder(circleTakes, hasRow),
  offsetTimecode: onFolder((folder) => openDialog(OffsetDialog, { folder }), hasRow),
  saveSoundReport: afterTyping(onFolder(saveReport, hasRow, isListed)),
  printSoundReport: afterTyping(onFolder(printReport, hasRow, isListed)),
  saveManifest: afterTyping(onFolder(saveManifest, hasRow, isAtRest)),
  exportTable: afterTyping(onFolder(exportTable, hasRow)),
  importTable: onFolder(async (folder) => {
    const list = await request('chooseList');
    if (list) await importTable(folder, list);
  }, isAtRest),
  chooseColumns: onFolder((folder) => openDialog(ColumnsDialog, { folder })),
  columnFilters: {
    ...onFolder(({ state, view }) => {
      state.showsFilters = !state.showsFilters;
      return state.showsFilters ? focusOn('column-filter') : (view.clearColumnFilters(), focusOn('table'));
    }),
    checked: () => activeFolder.value?.state.showsFilters ?? false,
  },
  playOn: togglingPreference('playOn'),
  readFolder: onFolder((folder) => folder.read(), isAtRest),
} satisfies Behaviours;

/** What the editor's own actions do while a folder is in front. */
export const actionsInFolder = {
  save: afterTyping(onFolder(inTurn(saveFolder), ({ changed }) => changed.length > 0 || isTyping())),
  batch: afterTyping(onFolder(inTurn((folder) => exportFiles(folder, 'all')))),
  undo: onFolder(
    (folder) => travel(folder, -1),
    ({ edits, state }) => edits.history.undoLabel !== null && !state.saving,
  ),
  redo: onFolder(
    (folder) => travel(folder, 1),
    ({ edits, state }) => edits.history.redoLabel !== null && !state.saving,
  ),
  remove: onFolder(clearCells, hasEditableCells),
  selectAll: onFolder(({ selection, view }) => (selection.ids = new Set(view.order)), hasRow),
  deselect: onFolder(({ selection, current }) => {
    audition.stop();
    if (current) selection.goTo(current.id);
  }),
  filter: onFolder(() => focusOn('search')),
  play: onFolder((folder) => audition.toggle(folder), hasRow),
  playLoop: onFolder((folder) => audition.toggle(folder, true), hasRow),
  stop: onFolder(
    () => audition.stop(),
    () => audition.state.isOn,
  ),
} satisfies Behaviours;
