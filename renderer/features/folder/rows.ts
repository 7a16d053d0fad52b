// The rows of a folder's tab. A row's edits have one home: its file's tab if that is open, and else the row itself.
import { shallowRef, triggerRef } from 'vue';
import type { Draft } from '../../../shared/ipc.ts';
import type { PendingRow } from '../../../shared/ipc/folders.ts';
import { changesOf, withCells } from '../../../shared/table/cells.ts';
import { extraColumns } from '../../../shared/table/columns.ts';
import { contentOf, type Cells, type RowContent, type TableRow } from '../../../shared/table/row.ts';
import { factsOf } from '../../document/drafts.ts';
import type { EditorDocument } from '../../document/editor-document.ts';

export type Pending = Omit<PendingRow, 'file'>;

export interface FolderRow {
  /** It stays the same when the file is renamed. */
  id: number;
  /** The file as it was last read. One that is yet to be read has an empty `error`. */
  stored: TableRow;
  pending: Pending | null;
  /** The stored content with the pending cells. */
  edited: RowContent | null;
  tab: EditorDocument | null;
  /** Why the last save left it out. */
  failure: string | null;
  /** Counts the times that the audio may have changed, after which it is measured again. */
  audioVersion: number;
}

export const unreadRow = (file: string, error = ''): TableRow => ({ file, stamp: null, content: null, error });

const draftContents = new WeakMap<Draft, RowContent>();

function contentOfDraft(draft: Draft): RowContent {
  const content = draftContents.get(draft) ?? contentOf({ ...factsOf(draft), metadata: draft.metadata });
  draftContents.set(draft, content);
  return content;
}

/** What a row shows: its file with all unsaved edits. */
export const shownContent = ({ tab, edited }: FolderRow): RowContent | null =>
  tab ? contentOfDraft(tab.draft) : edited;
export const savedContent = ({ tab, stored }: FolderRow): RowContent | null =>
  tab ? contentOfDraft(tab.saved) : stored.content;
export const shownName = ({ pending, stored }: FolderRow): string => pending?.name ?? stored.file;

export const hasCells = (pending: Pending | null): pending is Pending => Object.keys(pending?.cells ?? {}).length > 0;

/** Whether the audio in a row's tab is no longer that of its file. */
export const hasEditedAudio = ({ tab }: FolderRow): boolean =>
  tab !== null && (tab.draft.audio !== null || tab.draft.base !== tab.file.source);

export const withContent = (file: string, content: RowContent): TableRow => ({ file, content, stamp: '', error: null });

/** A cut at the head moves these, which is part of the audio's edit and no edit of a cell. */
const START_COLUMNS = ['timecode', 'timeReference'];

/** Whether a row's tab has unsaved edits of fields that the table can edit. */
export function hasTabChanges(row: FolderRow): boolean {
  if (!row.tab?.dirty) return false;
  const [before, after] = [row.tab.saved, row.tab.draft].map(contentOfDraft);
  const others = extraColumns([withContent('', before), withContent('', after)]);
  const changes = changesOf(before, after, Object.fromEntries(others.map(({ id }) => [id, ''])));
  return changes.some(({ column }) => !(hasEditedAudio(row) && START_COLUMNS.includes(column)));
}

export const isChanged = (row: FolderRow): boolean => row.pending !== null || hasTabChanges(row);

/** Whether another program has changed the file since its cells were edited. */
export const isStale = ({ pending, stored }: FolderRow): boolean =>
  hasCells(pending) && stored.stamp !== null && stored.stamp !== pending.stamp;

/** What stands in the way of saving a row's edits, if that is known. */
export function obstacleOf(row: FolderRow): string | null {
  if (isStale(row)) return 'another program has changed it since you edited it';
  return isChanged(row) ? (row.failure ?? (row.stored.error || null)) : null;
}

/** Null if the cells and the name are those that the file has. */
export function pendingFor(stored: TableRow, { stamp, cells, name }: Pending): Pending | null {
  const makesChange = (content: RowContent, given: Cells): boolean => {
    const { content: after, problems } = withCells(content, given);
    return problems.length > 0 || changesOf(content, after, given).length > 0;
  };
  const kept = !stored.content || makesChange(stored.content, cells) ? cells : {};
  const pending = { stamp, cells: kept, ...(name !== undefined && name !== stored.file && { name }) };
  return 'name' in pending || hasCells(pending) ? pending : null;
}

export class FolderRows {
  /** One reactive value for all rows: tracking 10,000 of them apart would cost more than drawing those in sight. */
  readonly #byId = shallowRef(new Map<number, FolderRow>());
  readonly #ids = new Map<string, number>();
  #lastId = 0;

  get all(): FolderRow[] {
    return [...this.#byId.value.values()];
  }

  get count(): number {
    return this.#byId.value.size;
  }

  get(id: number | null): FolderRow | undefined {
    return this.#byId.value.get(id ?? 0);
  }

  /** By its name on disk. */
  named(file: string): FolderRow | undefined {
    return this.get(this.#ids.get(file) ?? null);
  }

  update(id: number, change: Partial<Omit<FolderRow, 'id' | 'edited'>>): void {
    const before = this.get(id);
    if (before) this.#put({ ...before, ...change });
  }

  /** Adds a file's row, or renews it. With `sameAudio`, a new stamp is known to come from a save of the metadata. */
  take(stored: TableRow, sameAudio = false): void {
    const known = this.named(stored.file);
    if (!known)
      return this.#put({ id: ++this.#lastId, stored, pending: null, tab: null, failure: null, audioVersion: 0 });
    if (stored.stamp !== null && stored.stamp === known.stored.stamp) return;
    // Edits that the file has got meanwhile are done with. Others stay the same object, by which undo knows them.
    const pending = known.pending && pendingFor(stored, known.pending) && known.pending;
    this.update(known.id, { stored, pending, audioVersion: known.audioVersion + Number(!sameAudio) });
  }

  /** All at once, as one file may take the name that another gives up. */
  rename(renames: readonly { file: string; to: string }[]): void {
    const rows = renames.map(({ file }) => this.named(file));
    for (const { file } of renames) this.#ids.delete(file);
    renames.forEach(({ to }, index) => {
      const row = rows[index];
      if (!row) return;
      const stored = { ...row.stored, file: to };
      this.update(row.id, { stored, pending: row.pending && pendingFor(stored, row.pending) });
    });
  }

  remove({ id, stored }: FolderRow): void {
    this.#ids.delete(stored.file);
    this.#byId.value.delete(id);
    triggerRef(this.#byId);
  }

  #put(row: Omit<FolderRow, 'edited'>): void {
    const { content } = row.stored;
    const edited = content && row.pending ? withCells(content, row.pending.cells).content : content;
    this.#ids.set(row.stored.file, row.id);
    this.#byId.value.set(row.id, { ...row, edited });
    triggerRef(this.#byId);
  }
}
