// Editing rows, with undo and redo.
import { toJson } from '../../../shared/ipc.ts';
import type { PendingRow } from '../../../shared/ipc/folders.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { cellText, changesOf, withCells } from '../../../shared/table/cells.ts';
import { columnNamed } from '../../../shared/table/columns.ts';
import type { Cells, RowContent } from '../../../shared/table/row.ts';
import { History } from '../../document/history.ts';
import { editWithRootNote } from '../annotations/loop-edits.ts';
import { movedCells, stateOf, type RowState } from './moved-cells.ts';
import {
  hasCells,
  pendingFor,
  shownContent,
  shownName,
  unreadRow,
  type FolderRow,
  type FolderRows,
  type Pending,
} from './rows.ts';

/** New text for some of a row's cells, and a new name below the folder. */
export interface RowEdit {
  id: number;
  cells: Cells;
  name?: string;
}

export interface RowProblem {
  file: string;
  message: string;
}

/** One side of an edit. It is put back as it was if nothing else has touched the row, and otherwise reached by `edit`. */
interface Side extends RowState {
  pending: Pending | null;
  metadata?: Metadata;
  edit: RowEdit | null;
}

type Step = { id: number; before: Side; after: Side }[];

const sideOf = (row: FolderRow, edit: RowEdit | null): Side => ({
  ...stateOf(row),
  pending: row.pending,
  metadata: row.tab?.metadata,
  edit,
});

/** The cell values that undo this edit. Null if none do: the loop's cell cannot put a loop in front of another. */
function cellsBack(before: RowContent, after: RowContent, cells: Cells): Cells | null {
  const [had, has] = [before, after].map(({ metadata }) => metadata.loops.length);
  if (has > 0 && has < had) return null;
  const changed = changesOf(before, after, cells).map(({ column }) => column);
  return Object.fromEntries(changed.map((id) => [id, cellText(columnNamed(id), before)]));
}

const START_COLUMNS = ['frameRate', 'timeReference', 'timecode'];

/** Cells apply in the columns' order and not in that of the edits, so two edits of the start are stated as their result. */
function mergedCells(earlier: Cells, cells: Cells, content: RowContent | null): Cells {
  const all = { ...earlier, ...cells };
  if (!content || ![earlier, cells].every((each) => START_COLUMNS.some((id) => id in each))) return all;
  const result = withCells(content, cells).content;
  for (const id of START_COLUMNS) all[id] = cellText(columnNamed(id), result);
  return all;
}

export class RowEdits {
  readonly history = new History<null, Step>(null);
  readonly #rows: FolderRows;
  readonly #onChange: () => void;

  constructor(rows: FolderRows, onChange: () => void) {
    this.#rows = rows;
    this.#onChange = onChange;
  }

  /** Why rows would refuse these edits. */
  problemsOf(edits: readonly RowEdit[]): RowProblem[] {
    return edits.flatMap(({ id, cells }) => {
      const row = this.#rows.get(id);
      if (!row) return [];
      const [file, content] = [shownName(row), shownContent(row)];
      if (!content) return { file, message: row.stored.error || 'it has not been read yet' };
      return withCells(content, cells).problems.map(({ message }) => ({ file, message }));
    });
  }

  /** Makes the edits as one step. A row that refuses its edit is left as it is. */
  apply(label: string, edits: readonly RowEdit[]): { changed: number; problems: RowProblem[] } {
    const problems: RowProblem[] = [];
    const step = edits.flatMap((edit): Step => {
      const [row, own] = [this.#rows.get(edit.id), this.problemsOf([edit])];
      const content = row && shownContent(row);
      problems.push(...own);
      if (!row || !content || own.length > 0) return [];
      const cells = cellsBack(content, withCells(content, edit.cells).content, edit.cells);
      const isRenamed = edit.name !== undefined && edit.name !== shownName(row);
      if (cells && Object.keys(cells).length === 0 && !isRenamed) return [];
      const before = sideOf(row, cells && { id: row.id, cells, name: isRenamed ? shownName(row) : undefined });
      this.#make(label, row, edit);
      return [{ id: row.id, before, after: sideOf(this.#rows.get(row.id) ?? row, edit) }];
    });
    this.#push(label, step);
    return { changed: step.length, problems };
  }

  /** Drops the rows' own unsaved edits, as a step that can be undone. */
  revert(rows: readonly FolderRow[]): void {
    const edited = rows.filter(({ pending }) => pending);
    this.#replace(
      'Revert',
      edited.map((row) => [row, null]),
    );
  }

  /** Brings back the edits from before a crash, ahead of their files' rows. */
  recover(recovered: readonly PendingRow[]): void {
    for (const { file } of recovered) this.#rows.take(unreadRow(file));
    const pairs = recovered.flatMap(({ file, ...pending }): [FolderRow, Pending][] => {
      const row = this.#rows.named(file);
      return row ? [[row, pending]] : [];
    });
    this.#replace('Recovered edits', pairs);
  }

  /** Lets edits apply to their files as these are now, after another program changed them. */
  keep(rows: readonly FolderRow[]): void {
    for (const { id, pending, stored } of rows)
      if (pending && stored.stamp !== null)
        this.#rows.update(id, { pending: { ...pending, stamp: stored.stamp }, failure: null });
    this.#onChange();
  }

  /** Moves a row's cells into the tab that its file now has. Those that the tab's file cannot take are given back. */
  handOver({ id, pending, stored, tab }: FolderRow): RowProblem[] {
    if (!tab || !hasCells(pending)) return [];
    const problems = this.problemsOf([{ id, cells: pending.cells }]);
    this.#rows.update(id, { pending: pendingFor(stored, { ...pending, cells: {} }) });
    const row = this.#rows.get(id);
    if (row) this.#make('Edits from the folder', row, { id, cells: pending.cells });
    this.#onChange();
    return problems;
  }

  /** Undoes or redoes a step. Gives the rows that have changed too much since for that. */
  travel(by: -1 | 1): RowProblem[] {
    const label = by < 0 ? `Undo: ${this.history.undoLabel}` : `${this.history.redoLabel}`;
    const problems = (this.history.move(by) ?? []).flatMap(({ id, before, after }) => {
      const row = this.#rows.get(id);
      return row ? this.#move(label, row, ...(by < 0 ? ([after, before] as const) : ([before, after] as const))) : [];
    });
    this.#onChange();
    return problems;
  }

  #move(label: string, row: FolderRow, from: Side, to: Side): RowProblem[] {
    const { id, pending, tab, stored } = row;
    const isAsLeft = pending === from.pending && tab?.metadata === from.metadata && tab?.audio === from.audio?.list;
    const isSavedSince = !pending && to.pending && to.edit && to.pending.stamp !== stored.stamp;
    if (isAsLeft && !isSavedSince && shownContent(row)?.frames === (from.content ?? shownContent(row))?.frames) {
      this.#rows.update(id, { pending: to.pending, failure: null });
      if (to.metadata && to.metadata !== from.metadata) tab?.edit(label, to.metadata);
      return [];
    }
    if (!to.edit) return [{ file: shownName(row), message: 'it has been saved or opened since' }];
    const cells = movedCells(to.edit.cells, to, row);
    if (!cells) return [{ file: shownName(row), message: 'the value has no known place in its audio as that is now' }];
    const problems = this.problemsOf([{ ...to.edit, cells }]);
    if (problems.length === 0) this.#make(label, row, { ...to.edit, cells });
    return problems;
  }

  #make(label: string, row: FolderRow, { cells, name = row.pending?.name }: RowEdit): void {
    const { id, pending, stored, tab } = row;
    const content = shownContent(row);
    const stamp = hasCells(pending) ? pending.stamp : (stored.stamp ?? '');
    const all = tab ? {} : mergedCells(pending?.cells ?? {}, cells, content);
    // An earlier cell may have lost its meaning, as the mode of a loop that is now removed has.
    const refused = stored.content ? withCells(stored.content, all).problems : [];
    for (const { column } of refused) delete all[column];
    this.#rows.update(id, { pending: pendingFor(stored, { stamp, cells: all, name }), failure: null });
    if (!tab || !content) return;
    const { metadata } = withCells(content, cells).content;
    const isAsSaved = toJson(metadata) === toJson(tab.saved.metadata);
    if (metadata === tab.metadata) return;
    if (isAsSaved || cells.rootNote) tab.edit(label, isAsSaved ? tab.saved.metadata : metadata);
    else editWithRootNote(tab, label, metadata);
  }

  #replace(label: string, pairs: [FolderRow, Pending | null][]): void {
    const step = pairs.map(([row, pending]) => {
      this.#rows.update(row.id, { pending, failure: null });
      return { id: row.id, before: sideOf(row, null), after: sideOf({ ...row, pending }, null) };
    });
    this.#push(label, step);
  }

  #push(label: string, step: Step): void {
    if (step.length === 0) return;
    this.history.push(label, null, undefined, step);
    this.#onChange();
  }
}
