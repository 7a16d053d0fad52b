import type { Marker } from '../../../shared/model/metadata.ts';
import type { Edge, EditorDocument } from '../../document/editor-document.ts';
import { panes } from '../../services/panes.ts';
import type { Lane } from './draw-lanes.ts';
import { RULER_PIXELS, type Scene } from './scene.ts';

const REACH_PIXELS = 4;
/** The corner of a lane that holds the channel's name. */
const LABEL_PIXELS = { width: 30, height: 22 };
const EDGES = ['end', 'start'] as const;

export type Hit =
  | { kind: 'ruler' | 'strip' }
  | { kind: 'lanes'; spectrum?: Lane }
  | { kind: 'marker' | 'regionEnd'; marker: Marker }
  | { kind: 'channel'; channel: number }
  | { kind: 'cluster'; markers: Marker[] }
  | { kind: 'loop'; index: number; edge: Edge | null }
  | { kind: 'selectionEdge'; edge: Edge };

export const POINTER_SHAPES: Record<Hit['kind'], string> = {
  ruler: 'grab',
  strip: 'default',
  lanes: 'text',
  channel: 'pointer',
  marker: 'ew-resize',
  regionEnd: 'col-resize',
  cluster: 'zoom-in',
  loop: 'ew-resize',
  selectionEdge: 'col-resize',
};

/** What lies under a point of the detail view. */
export function hitAt(document: EditorDocument, scene: Scene, x: number, y: number): Hit {
  const { view, selection, metadata, loopIndex } = document;
  const isNear = (frame: number): boolean => Math.abs(view.xOf(frame) - x) <= REACH_PIXELS;
  if (y < RULER_PIXELS) return { kind: 'ruler' };

  if (y < scene.loopsTop) {
    const flag =
      scene.flags.findLast((flag) => x >= flag.x && x <= flag.x + flag.width) ??
      scene.flags.findLast((flag) => flag.count === 1 && isNear(scene.markers[flag.index].position));
    if (flag?.count === 1) return { kind: 'marker', marker: scene.markers[flag.index] };
    if (flag) return { kind: 'cluster', markers: scene.markers.slice(flag.index, flag.index + flag.count) };
    const region = scene.regions.find(({ position, length }) => isNear(position + length));
    return region ? { kind: 'regionEnd', marker: region } : { kind: 'strip' };
  }

  const onLanes = y >= scene.lanesTop;
  // The current loop lies on top. In the lanes, its ends are held only by someone who is working on loops.
  const holdsLoops = metadata.loops.length > 0 && (!onLanes || panes.panel === 'loops');
  for (const index of holdsLoops ? [loopIndex, ...metadata.loops.keys()] : []) {
    const loop = metadata.loops[index];
    const edge = EDGES.find((side) => isNear(loop[side])) ?? null;
    if (edge || (!onLanes && x > view.xOf(loop.start) && x < view.xOf(loop.end))) return { kind: 'loop', index, edge };
  }
  if (!onLanes) return { kind: 'strip' };

  // A drag in a lane selects even on a marker's line, where a move would go unnoticed.
  const edge = selection && EDGES.find((side) => isNear(selection[side]));
  if (edge) return { kind: 'selectionEdge', edge };
  const lane = scene.lanes.findLast(({ top }) => top <= y);
  const onLabel = document.channels > 1 && lane && x < LABEL_PIXELS.width && y < lane.top + LABEL_PIXELS.height;
  if (onLabel) return { kind: 'channel', channel: lane.channel };
  return { kind: 'lanes', spectrum: scene.spectrumLanes.find((each) => each === lane) };
}

/** The frame of the one marker, or end of a region or a loop, whose line is within reach. Among several, none is meant. */
export function lineNear({ metadata: { markers, loops }, view }: EditorDocument, frame: number): number | undefined {
  const reach = REACH_PIXELS * view.framesPerPixel;
  const near = new Set<number>();
  const consider = (line: number): void => void (Math.abs(line - frame) <= reach && near.add(line));
  for (const { position, length } of markers) {
    if (position > frame + reach) break;
    consider(position);
    consider(position + length);
  }
  for (const loop of loops) for (const edge of EDGES) consider(loop[edge]);
  return near.size === 1 ? [...near][0] : undefined;
}
