// The rows of a folder's tab as the notes of an instrument.
import { computed, onScopeDispose, shallowReactive, watch, type ComputedRef } from 'vue';
import type { HeardNote } from '../../../shared/ipc/instruments.ts';
import { request } from '../../services/bridge.ts';
import { reportProblem } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { applyEdits } from '../folder/cell-edits.ts';
import type { FolderTab } from '../folder/folder-tab.ts';
import { shownContent, shownName, type FolderRow } from '../folder/rows.ts';
import type { RowNote, ZoneEdits, ZoneMap } from './zones.ts';

/** The tabs that show the keyboard. */
export const withKeyboard = shallowReactive(new WeakSet<FolderTab>());

const heardIn = new WeakMap<FolderTab, Map<string, HeardNote>>();
const audioKey = ({ id, audioVersion }: FolderRow): string => `${id} ${audioVersion}`;

/** An instrument is made of the rows that are shown, so a search picks one from a folder of several. */
export const shownRows = ({ view, rows }: FolderTab): FolderRow[] => view.order.flatMap((id) => rows.get(id) ?? []);

export interface RowNotes {
  notes: RowNote[];
  unreadable: ZoneMap['unplaced'];
  /** Some pitches and levels are yet to be measured. */
  isPartial: boolean;
}

/** Follows the rows and their unsaved edits, and measures each file's audio once. */
export function useRowNotes(folder: FolderTab): ComputedRef<RowNotes> {
  const heard = heardIn.get(folder) ?? shallowReactive(new Map<string, HeardNote>());
  heardIn.set(folder, heard);
  const slot = new TaskSlot();
  const missing = computed(() => shownRows(folder).filter((row) => row.stored.content && !heard.has(audioKey(row))));

  async function examine(rows: FolderRow[]): Promise<void> {
    const files = rows.map(({ stored }) => stored.file);
    const found = await slot.run('Finding the notes', (task) =>
      request('examineNotes', { folder: folder.handle, task, files }),
    );
    found?.forEach((note, index) => heard.set(audioKey(rows[index]), note));
  }
  watch(
    () => (folder.state.phase === 'reading' || folder.state.saving ? '' : missing.value.map(audioKey).join()),
    (keys) => (keys ? examine(missing.value).catch(reportProblem) : slot.abandon()),
    { immediate: true },
  );
  onScopeDispose(() => slot.abandon());

  return computed(() => {
    const found: RowNotes = { notes: [], unreadable: [], isPartial: folder.state.phase === 'reading' };
    // Round robins take their turns in the export's order, however the table is sorted.
    for (const row of shownRows(folder).sort((a, b) => (shownName(a) < shownName(b) ? -1 : 1))) {
      const [name, note] = [shownName(row), row.stored.error || heard.get(audioKey(row))];
      const instrument = shownContent(row)?.metadata.instrument ?? null;
      if (note === undefined) found.isPartial = true;
      else if (typeof note === 'string') found.unreadable.push({ name, reason: note });
      else found.notes.push({ ...note, id: row.id, name, instrument });
    }
    return found;
  });
}

export function applyZoneEdits(folder: FolderTab, edits: ZoneEdits): void {
  const rowEdits = [...edits].map(([id, fields]) => ({
    id,
    cells: Object.fromEntries(Object.entries(fields).map(([column, value]) => [column, String(value)])),
  }));
  if (rowEdits.length > 0) applyEdits(folder, 'Move zone', rowEdits);
}
