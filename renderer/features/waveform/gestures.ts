// What pressing, dragging and double-clicking do to each thing in the detail view.
import type { Band, Marker } from '../../../shared/model/metadata.ts';
import type { Edge, EditorDocument } from '../../document/editor-document.ts';
import { panes } from '../../services/panes.ts';
import { changeLoop, selectLoopEdge, withEdgeAt } from '../annotations/loop-edits.ts';
import { addMarker, startRenaming } from '../annotations/marker-edits.ts';
import { firstMarkerFrom, markersBetween } from '../annotations/marker-search.ts';
import { replaceMarkers, selectedMarkers, shifted, snapped } from '../annotations/moving.ts';
import { onBeat, snapsToCrossings } from '../annotations/snapping.ts';
import { player } from '../playback/player.ts';
import { hertzAt } from '../spectrogram/box.ts';
import type { Lane } from './draw-lanes.ts';
import { lineNear, type Hit } from './hit-test.ts';

/** A drag on the spectrogram that rises or falls by less selects all frequencies. */
const MIN_BOX_PIXELS = 6;

export interface Gesture {
  /** The frame that is being held: it follows the pointer, and is what snaps. */
  heldFrame: number;
  /** Loop ends snap to rising crossings only. */
  snap?: 'any' | 'rising';
  drag?: (frame: number, y: number) => void;
  drop?: () => void | Promise<void>;
  click?: () => void | Promise<void>;
}

interface Press {
  frame: number;
  y: number;
  extend: boolean;
  toggle: boolean;
}

/** Where a selection starts or ends, for the pointer at this frame. */
const edgeAt = (document: EditorDocument, frame: number): number =>
  document.clampFrame(lineNear(document, frame) ?? onBeat(document, frame));

/** `bandAt` gives the frequencies for the pointer's height. By default they stay as they are. */
function selecting(
  document: EditorDocument,
  anchor: number,
  heldFrame: number,
  bandAt?: (y: number) => Band | undefined,
): Gesture {
  const held = document.selectedBand;
  return {
    heldFrame,
    snap: 'any',
    drag: (frame, y) => document.selectRange(anchor, edgeAt(document, frame), bandAt ? bandAt(y) : held),
    async drop() {
      if (snapsToCrossings(document) && document.selection) {
        const { start, end } = document.selection;
        const settled = async (frame: number): Promise<number> => lineNear(document, frame) ?? snapped(document, frame);
        document.selectRange(await settled(start), await settled(end), document.selectedBand);
      }
      const { start, end } = document.selection ?? { start: anchor, end: anchor };
      document.cursor = start;
      document.selectMarkers(markersBetween(document.metadata.markers, start, end).map(({ id }) => id));
      document.selectedLast = 'audio';
    },
  };
}

function bandBetween(
  { sampleRate }: EditorDocument,
  lane: Lane | undefined,
  from: number,
  to: number,
): Band | undefined {
  if (!lane || sampleRate === 0 || Math.abs(to - from) < MIN_BOX_PIXELS) return undefined;
  return { low: hertzAt(lane, Math.max(from, to), sampleRate), high: hertzAt(lane, Math.min(from, to), sampleRate) };
}

function pressLanes(document: EditorDocument, { frame, y, extend }: Press, spectrum?: Lane): Gesture {
  if (!extend) {
    document.deselect();
    const anchor = edgeAt(document, frame);
    const gesture = selecting(document, anchor, frame, (to) => bandBetween(document, spectrum, y, to));
    return { ...gesture, click: () => player.seek(document, anchor) };
  }
  const { start, end } = document.selection ?? { start: document.cursor, end: document.cursor };
  const gesture = selecting(document, frame - start < end - frame ? end : start, frame);
  gesture.drag?.(frame, y);
  return { ...gesture, click: gesture.drop };
}

/** A click chooses the channel alone, or all again. With Shift or Ctrl it adds the channel, or takes it away. */
function pressChannel(document: EditorDocument, channel: number, { frame, extend, toggle }: Press): Gesture {
  const chosen = document.chosenChannels ?? [];
  const others = chosen.filter((other) => other !== channel);
  const wasChosen = others.length < chosen.length;
  const toggled = wasChosen ? others : [...others, channel];
  const next = extend || toggle || others.length === 0 ? toggled : [channel];
  return {
    ...selecting(document, edgeAt(document, frame), frame, () => undefined),
    click: () => document.chooseChannels(next),
  };
}

function dropMarkers(document: EditorDocument): void {
  if (document.dragged?.markers) replaceMarkers(document, document.dragged.markers);
  document.cursor = document.clampFrame(document.currentMarker?.position ?? document.cursor);
}

function pressMarker(document: EditorDocument, marker: Marker, { extend, toggle }: Press): Gesture {
  const { id, position, length } = marker;
  const { selectedIds, currentMarker } = document;
  if (extend && currentMarker) {
    const [start, end] = [position, currentMarker.position].sort((a, b) => a - b);
    document.selectMarkers(
      markersBetween(document.metadata.markers, start, end + 1).map((other) => other.id),
      id,
    );
  } else if (toggle && selectedIds.has(id)) document.selectMarkers([...selectedIds].filter((other) => other !== id));
  else document.selectMarkers(toggle || selectedIds.has(id) ? [...selectedIds, id] : [id], id);
  const held = selectedMarkers(document);
  return {
    heldFrame: position,
    snap: 'any',
    drag(frame) {
      document.selection = null;
      document.dragged = { markers: shifted(held, frame - position, document.frames) };
    },
    drop: () => dropMarkers(document),
    click() {
      if (extend || toggle) return;
      document.selectRange(position, position + length, marker.band);
      document.selectMarkers([id]);
      document.cursor = document.clampFrame(position);
    },
  };
}

function pressRegionEnd(document: EditorDocument, marker: Marker): Gesture {
  document.selection = null;
  document.selectMarkers([marker.id]);
  return {
    heldFrame: marker.position + marker.length,
    snap: 'any',
    drag(frame) {
      document.dragged = {
        markers: new Map([[marker.id, { ...marker, length: Math.max(1, frame - marker.position) }]]),
      };
    },
    drop: () => dropMarkers(document),
  };
}

function pressLoop(document: EditorDocument, index: number, edge: Edge | null): Gesture {
  const loop = document.metadata.loops[index];
  const length = loop.end - loop.start;
  document.loopIndex = index;
  selectLoopEdge(document, edge ?? 'start');
  panes.panel = 'loops';
  return {
    heldFrame: loop[edge ?? 'start'],
    snap: 'rising',
    drag(frame) {
      const start = Math.max(0, Math.min(frame, document.frames - length));
      document.dragged = {
        loop: edge ? withEdgeAt(loop, edge, frame, document.frames) : { ...loop, start, end: start + length },
      };
    },
    drop() {
      if (document.dragged?.loop) changeLoop(document, document.dragged.loop);
      selectLoopEdge(document, edge ?? 'start');
    },
  };
}

function openCluster(document: EditorDocument, markers: Marker[]): void {
  const [start, end] = [markers[0].position, markers[markers.length - 1].position];
  // No zoom can part markers that share a frame.
  if (start === end) document.selectMarkers(markers.map(({ id }) => id));
  else document.view.showWithMargin(start, end);
}

export function press(document: EditorDocument, hit: Hit, at: Press): Gesture {
  const { view, selection } = document;
  switch (hit.kind) {
    case 'marker':
      return pressMarker(document, hit.marker, at);
    case 'regionEnd':
      return pressRegionEnd(document, hit.marker);
    case 'loop':
      return pressLoop(document, hit.index, hit.edge);
    case 'channel':
      return pressChannel(document, hit.channel, at);
    case 'cluster':
      return { heldFrame: at.frame, click: () => openCluster(document, hit.markers) };
    case 'selectionEdge':
      return selecting(document, selection?.[hit.edge === 'end' ? 'start' : 'end'] ?? 0, selection?.[hit.edge] ?? 0);
    case 'ruler':
      return {
        heldFrame: at.frame,
        drag: (frame) => view.scrollTo(view.startFrame + at.frame - frame),
        click: () => player.jump(document, at.frame),
      };
    case 'lanes':
      return pressLanes(document, at, hit.spectrum);
    default:
      return pressLanes(document, at);
  }
}

export async function doubleClick(document: EditorDocument, hit: Hit, frame: number): Promise<void> {
  if (hit.kind === 'marker') startRenaming(document);
  else if (hit.kind === 'strip') await addMarker(document, true, frame);
  else if (hit.kind === 'loop' && document.loop) document.view.showWithMargin(document.loop.start, document.loop.end);
  else if (hit.kind === 'lanes') {
    const { markers } = document.metadata;
    const next = firstMarkerFrom(markers, frame);
    document.selectRange(markers[next - 1]?.position ?? 0, markers[next]?.position ?? document.frames);
  }
}
