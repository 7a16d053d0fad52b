// Nudging and moving to zero crossings. Both act on the selected end of a loop if there is one, then on the selected
// markers, and with neither on the cursor.
import { Turns } from '../../../shared/io/turns.ts';
import { findZeroCrossing, type CrossingSearch } from '../../../shared/dsp/zero-crossings.ts';
import { MAX_VALUES_PER_READ } from '../../../shared/ipc.ts';
import { updateMarker } from '../../../shared/model/edits.ts';
import { normalizeMetadata, type Marker } from '../../../shared/model/metadata.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { say } from '../../services/notices.ts';
import { moveLoopEdge } from './loop-edits.ts';

const CROSSING_REACH_FRAMES = 4096;

async function crossingNear(document: EditorDocument, frame: number, search: CrossingSearch): Promise<number | null> {
  if (!document.hasAudio) return null;
  const reach = Math.min(CROSSING_REACH_FRAMES, Math.floor(MAX_VALUES_PER_READ / document.channels / 2));
  const startFrame = Math.max(0, frame - reach);
  const samples = await request('readFrames', { document: document.handle, startFrame, frames: 2 * reach });
  const found = findZeroCrossing(samples, document.channels, frame - startFrame, search);
  return found === null ? null : startFrame + found;
}

/** The nearest zero crossing, or the frame itself if none is near. */
export const snapped = async (document: EditorDocument, frame: number, risingOnly = false): Promise<number> =>
  (await crossingNear(document, frame, { direction: 0, risingOnly })) ?? frame;

export const selectedMarkers = ({ metadata, selectedIds }: EditorDocument): Marker[] =>
  metadata.markers.filter(({ id }) => selectedIds.has(id));

/** The markers moved together, as far as they can go without one leaving the file. */
export function shifted(markers: Marker[], by: number, frames: number): Map<number, Marker> {
  const end = markers.reduce((last, { position, length }) => Math.max(last, position + length), 0);
  const shift = Math.max(-(markers[0]?.position ?? 0), Math.min(by, Math.max(0, frames - end)));
  return new Map(markers.map((marker) => [marker.id, { ...marker, position: marker.position + shift }]));
}

/** Puts changed markers in place of those with their ids, as one edit. */
export function replaceMarkers(
  document: EditorDocument,
  changed: ReadonlyMap<number, Marker>,
  mergeKey?: string,
): void {
  const differs = ({ id, position, length }: Marker): boolean =>
    document.marker(id)?.position !== position || document.marker(id)?.length !== length;
  if (![...changed.values()].some(differs)) return;
  const { loopMarkerIds } = document.facts;
  let { metadata } = document;
  for (const id of loopMarkerIds) {
    const marker = changed.get(id);
    if (marker) metadata = updateMarker(metadata, id, marker, loopMarkerIds);
  }
  const markers = metadata.markers.map((marker) => changed.get(marker.id) ?? marker);
  document.edit(
    changed.size > 1 ? 'Move markers' : 'Move marker',
    normalizeMetadata({ ...metadata, markers }),
    mergeKey,
  );
}

function movablePosition(document: EditorDocument): number {
  const { loop, loopEdge } = document;
  return loop && loopEdge ? loop[loopEdge] : (document.currentMarker?.position ?? document.cursor);
}

function showMoved(document: EditorDocument): void {
  document.cursor = document.clampFrame(movablePosition(document));
  document.view.reveal(document.cursor);
}

function moveBy(document: EditorDocument, by: number): void {
  if (document.loopEdge) moveLoopEdge(document, document.loopEdge, movablePosition(document) + by);
  else if (document.currentMarker) {
    replaceMarkers(document, shifted(selectedMarkers(document), by, document.frames), `nudge ${document.currentId}`);
  } else document.cursor = document.clampFrame(document.cursor + by);
  showMoved(document);
}

async function findAndMove(document: EditorDocument, direction: CrossingSearch['direction']): Promise<void> {
  const search = { direction, risingOnly: document.loopEdge !== null };
  if (document.selectedIds.size <= 1) {
    const from = movablePosition(document);
    const to = await crossingNear(document, from, search);
    if (to === null) return say('No zero crossing is near');
    // The user may have chosen something else meanwhile.
    return from === movablePosition(document) ? moveBy(document, to - from) : undefined;
  }
  const { metadata } = document;
  const moved = new Map<number, Marker>();
  for (const marker of selectedMarkers(document)) {
    moved.set(marker.id, {
      ...marker,
      position: (await crossingNear(document, marker.position, search)) ?? marker.position,
    });
    if (document.metadata !== metadata) return say('The markers were edited meanwhile, so none was moved');
  }
  replaceMarkers(document, moved);
  showMoved(document);
}

/** Quick presses queue up, so that each starts from where the one before it ended. */
const moves = new Turns();

export const nudge = (document: EditorDocument, by: number): Promise<void> =>
  moves.take(async () => moveBy(document, by));

export const moveToCrossing = (document: EditorDocument, direction: CrossingSearch['direction']): Promise<void> =>
  moves.take(() => findAndMove(document, direction));
