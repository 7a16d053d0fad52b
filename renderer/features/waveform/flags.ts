import type { Marker } from '../../../shared/model/metadata.ts';
import type { Viewport } from '../../document/viewport.ts';
import { firstMarkerFrom } from '../annotations/marker-search.ts';

/** Markers are counted in cells of this width, which are fixed to the file, so that scrolling does not regroup them. */
const CELL_PIXELS = 44;
const MAX_IN_CELL = 3;
const MAX_FLAG_PIXELS = 180;
const MIN_FLAG_PIXELS = 7;
const GAP_PIXELS = 2;

/** One marker's flag, or a badge for `count` markers from `index` on. */
export interface Flag {
  /** The left edge. It is not the marker's own x where several flags stand side by side. */
  x: number;
  width: number;
  index: number;
  count: number;
}

/** The flags in view, from left to right. Its cost does not grow with the count of markers. */
export function layOutFlags(markers: readonly Marker[], view: Viewport, widthOf: (marker: Marker) => number): Flag[] {
  const cellFrames = CELL_PIXELS * view.framesPerPixel;
  const flags: Flag[] = [];
  let cell = Math.floor(view.frameAt(-MAX_FLAG_PIXELS) / cellFrames);
  for (let index = firstMarkerFrom(markers, cell * cellFrames); cell * cellFrames <= view.endFrame; cell++) {
    const end = firstMarkerFrom(markers, (cell + 1) * cellFrames);
    if (end - index > MAX_IN_CELL)
      flags.push({ x: view.xOf(cell * cellFrames), width: CELL_PIXELS - 2, index, count: end - index });
    else {
      for (; index < end; index++) {
        const width = Math.min(MAX_FLAG_PIXELS, widthOf(markers[index]));
        flags.push({ x: view.xOf(markers[index].position), width, index, count: 1 });
      }
    }
    index = end;
  }
  for (let first = 0, end = 1; first < flags.length; first = end++) {
    if (flags[first].count > 1) continue;
    while (flags[end]?.count === 1 && flags[end].x - flags[first].x < MIN_FLAG_PIXELS) end++;
    shareRoom(flags.slice(first, end), flags[end]?.x ?? Infinity, view.width);
  }
  return flags;
}

/** Narrows flags to the room before the next one. Several that would cover each other are put side by side. */
function shareRoom(group: Flag[], nextX: number, viewWidth: number): void {
  const each = (nextX - group[0].x) / group.length - GAP_PIXELS;
  for (const flag of group) flag.width = Math.max(MIN_FLAG_PIXELS, Math.min(flag.width, each));
  let { x } = group[0];
  // At the view's right edge, all but the first would be out of sight.
  const beforeLast = group.slice(0, -1).reduce((sum, { width }) => sum + width + GAP_PIXELS, 0);
  if (group.length > 1 && x <= viewWidth) x = Math.min(x, viewWidth - beforeLast - MIN_FLAG_PIXELS);
  for (const flag of group) {
    flag.x = x;
    x += flag.width + GAP_PIXELS;
  }
}
