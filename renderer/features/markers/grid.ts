import type { Marker } from '../../../shared/model/metadata.ts';
import type { FrameRange } from '../../document/editor-document.ts';

/** A finer grid is taken for a slip, such as frames typed for seconds. */
export const MAX_GRID_LINES = 100_000;

/** The count of grid lines in a range, from its start on. None stands on its end. */
export const countGridLines = ({ start, end }: FrameRange, stepFrames: number): number =>
  Math.max(0, Math.ceil((end - start - 0.5) / stepFrames));

/**
 * Places on a grid whose step is one frame or more, and may be fractional. Each is rounded by itself, so that a long grid
 * does not drift. Regions reach to the next line, and the last to the range's end.
 */
export function gridPlaces(
  range: FrameRange,
  stepFrames: number,
  regions: boolean,
): Pick<Marker, 'position' | 'length'>[] {
  const line = (index: number): number => Math.min(range.end, range.start + Math.round(index * stepFrames));
  return Array.from({ length: countGridLines(range, stepFrames) }, (_, index) => ({
    position: line(index),
    length: regions ? line(index + 1) - line(index) : 0,
  }));
}
