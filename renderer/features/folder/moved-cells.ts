// A loop, a timecode and a count of beats are true of certain audio. When the table's undo brings one back, the row's
// tab may have edited that audio.
import { watch } from 'vue';
import type { Draft } from '../../../shared/ipc.ts';
import { noChange } from '../../../shared/model/audio-change.ts';
import { listFrames, listTimeMap, type EditList } from '../../../shared/model/edit-list.ts';
import { followChange } from '../../../shared/model/follow-change.ts';
import { composeMaps, identityMap, invertMap, isIdentity, type TimeMap } from '../../../shared/model/time-map.ts';
import { cellText } from '../../../shared/table/cells.ts';
import { columnNamed } from '../../../shared/table/columns.ts';
import type { Cells, RowContent } from '../../../shared/table/row.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { sourceOf } from '../../document/sources.ts';
import { shownContent, type FolderRow } from './rows.ts';

const TIMED_COLUMNS = ['loop', 'timecode', 'timeReference', 'guano:Timestamp', 'beats'];

type Audio = { base: number; list: EditList };

/** A row as it was at one time. */
export interface RowState {
  content: RowContent | null;
  /** Absent if it had no tab. */
  audio?: Audio;
}

/** For each source that a tab has saved, the audio that was written. */
const savedFrom = new WeakMap<EditorDocument, Map<number, Audio>>();

const audioOf = ({ base, audio }: Draft): Audio => ({ base, list: audio ?? sourceOf(base).list });

/** Call it when a row gets a tab. */
export function followSaves(tab: EditorDocument): void {
  if (savedFrom.has(tab)) return;
  const saves = new Map<number, Audio>();
  savedFrom.set(tab, saves);
  watch(
    () => tab.draft,
    (now, before) => {
      if (!tab.saving || now.audio || now.base === before.base || saves.has(now.base)) return;
      const written = audioOf(before);
      if (listFrames(written.list) === tab.frames) saves.set(now.base, written);
    },
    { flush: 'sync' },
  );
}

export const stateOf = (row: FolderRow): RowState => ({
  content: shownContent(row),
  audio: row.tab ? audioOf(row.tab.draft) : undefined,
});

/** From the frames of an earlier state to those of the row's audio now. Null if that is not known. */
function timeMapSince({ audio: then, content }: RowState, row: FolderRow): TimeMap | null {
  const { tab } = row;
  let audio = tab && audioOf(tab.draft);
  let map = identityMap(shownContent(row)?.frames ?? 0);
  while (tab && audio) {
    if (audio.list === then?.list) return map;
    map = composeMaps(listTimeMap(audio.list), map);
    if (audio.base === then?.base) return composeMaps(invertMap(listTimeMap(then.list)), map);
    audio = savedFrom.get(tab)?.get(audio.base) ?? null;
  }
  return map.oldFrames === content?.frames ? map : null;
}

/** The cells of an earlier state, as they are in the row's audio now. Null if one of them has no place there. */
export function movedCells(cells: Cells, then: RowState, row: FolderRow): Cells | null {
  const timed = TIMED_COLUMNS.filter((id) => cells[id]);
  if (timed.length === 0 || !then.content) return cells;
  const timeMap = timeMapSince(then, row);
  if (!timeMap || !row.tab || isIdentity(timeMap)) return timeMap && cells;
  const change = { ...noChange(row.tab.facts.track.format, timeMap.oldFrames), timeMap, samplesChanged: true };
  const { metadata: old } = then.content;
  const { metadata } = followChange({ ...old, markers: [], comments: [], loops: old.loops.slice(0, 1) }, change);
  const content = { ...then.content, metadata, frames: timeMap.frames };
  const moved = Object.fromEntries(timed.map((id) => [id, cellText(columnNamed(id), content)]));
  return moved.loop === '' ? null : { ...cells, ...moved };
}
