import { addMarkers, removeMarkers, updateMarker, type NewMarker } from '../../../shared/model/edits.ts';
import { nextMarkerId, type Marker } from '../../../shared/model/metadata.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { say } from '../../services/notices.ts';
import { panes } from '../../services/panes.ts';
import { formatCount, plural } from '../../ui/format.ts';
import { player } from '../playback/player.ts';
import { removeLoop } from './loop-edits.ts';
import { filterMarkers } from './marker-filter.ts';
import { firstMarkerFrom } from './marker-search.ts';
import { snapped } from './moving.ts';
import { onBeat, snapsToCrossings } from './snapping.ts';

/** Adds markers and selects them. */
export function addAndSelect(document: EditorDocument, label: string, added: NewMarker[]): void {
  const firstId = nextMarkerId(document.metadata.markers);
  document.edit(label, addMarkers(document.metadata, added));
  document.selectMarkers(
    added.map((_, index) => firstId + index).filter((id) => document.marker(id)),
    firstId,
  );
}

const defaultName = ({ metadata }: EditorDocument, noun: string): string => `${noun} ${nextMarkerId(metadata.markers)}`;

/** At the playhead while playing, and otherwise at the cursor. */
export async function addMarker(
  document: EditorDocument,
  thenName = false,
  frame = player.hereIn(document),
): Promise<void> {
  const position = snapsToCrossings(document) ? await snapped(document, frame) : onBeat(document, frame);
  addAndSelect(document, 'Add marker', [{ position, name: defaultName(document, 'Marker') }]);
  if (thenName) startRenaming(document);
}

export function addRegion(document: EditorDocument): void {
  if (!document.selection) return;
  const { start, end } = document.selection;
  addAndSelect(document, 'Add region', [
    { position: start, length: end - start, band: document.selectedBand, name: defaultName(document, 'Region') },
  ]);
}

export function changeMarker(document: EditorDocument, id: number, change: Partial<Omit<Marker, 'id'>>): void {
  const label = 'name' in change ? 'Rename marker' : 'band' in change ? 'Change band' : 'Move marker';
  document.edit(label, updateMarker(document.metadata, id, change, document.facts.loopMarkerIds));
}

export function startRenaming(document: EditorDocument): void {
  if (!document.currentMarker) return;
  if (!player.playing) document.view.reveal(document.currentMarker.position);
  panes.renamingId = document.currentMarker.id;
}

/** The selected markers, but for those that the table's filter hides. */
export const chosenMarkers = ({ metadata, selectedIds }: EditorDocument): Marker[] =>
  selectedIds.size > 0 ? filterMarkers(metadata, panes.markerFilter).filter(({ id }) => selectedIds.has(id)) : [];

/** Deletes the loop whose end is selected, or else the chosen markers. */
export function removeChosen(document: EditorDocument): void {
  if (document.loopEdge) return removeLoop(document);
  const { metadata, selectedIds } = document;
  const ids = chosenMarkers(document).map(({ id }) => id);
  const markers = plural(ids.length, 'marker');
  if (ids.length > 0) document.edit(`Delete ${markers}`, removeMarkers(metadata, ids));
  const hidden = selectedIds.size - ids.length;
  say(`Deleted ${markers}${hidden > 0 ? `, and kept ${formatCount(hidden)} that the filter hides` : ''}`);
}

/** Selects one marker and goes there. A region's frames are selected too. */
export function goToMarker(document: EditorDocument, { id, position, length, band }: Marker): void {
  player.jump(document, position);
  document.selectRange(position, position + length, band);
  document.selectMarkers([id]);
}

export function stepToMarker(document: EditorDocument, by: -1 | 1): void {
  const { markers } = document.metadata;
  const current = document.currentMarker;
  const here = player.hereIn(document);
  // From the current marker we step by index, not by position. That visits each of several markers on one frame, and
  // during playback "previous" does not return to the marker that was just passed.
  const onCurrent =
    current &&
    (current.position === here ||
      (player.playing && here >= current.position && here - current.position < document.sampleRate));
  const index = onCurrent
    ? markers.indexOf(current) + by
    : by > 0
      ? firstMarkerFrom(markers, here + (current ? 1 : 0))
      : firstMarkerFrom(markers, here) - 1;
  if (markers[index]) goToMarker(document, markers[index]);
}
