import type { Marker, Metadata } from '../../shared/model/metadata.ts';

/** The first bar starts at a marker of this name, or else with the audio. */
export const FIRST_BAR_NAME = 'Bar 1';
const MIN_LINE_PIXELS = 12;
const MAX_LINES_IN_A_BEAT = 4;
const SNAP_PIXELS = 48;

export interface BeatGrid {
  /** The frame at which bar 1 starts. */
  origin: number;
  /** Of the note that the metre counts. The tempo counts quarter notes. */
  beatFrames: number;
  beatsInBar: number;
}

const firstBars = new WeakMap<readonly Marker[], Marker | undefined>();

/** Found once for a list of markers, and not for each frame that shows it. */
export function firstBarMarker(markers: readonly Marker[]): Marker | undefined {
  if (!firstBars.has(markers))
    firstBars.set(
      markers,
      markers.find(({ name }) => name === FIRST_BAR_NAME),
    );
  return firstBars.get(markers);
}

/** Null without a tempo. */
export function beatGridOf({ metadata, sampleRate }: { metadata: Metadata; sampleRate: number }): BeatGrid | null {
  if (!metadata.tempo || !(sampleRate > 0)) return null;
  const { bpm, metre } = metadata.tempo;
  return {
    origin: firstBarMarker(metadata.markers)?.position ?? 0,
    beatFrames: (240 * sampleRate) / bpm / (metre?.denominator ?? 4),
    beatsInBar: metre?.numerator ?? 4,
  };
}

/** The fewest beats that take `frames`: a part of one, one, or bars by powers of two. */
export function beatsSpanning({ beatFrames, beatsInBar }: BeatGrid, frames: number): number {
  const beats = frames / beatFrames;
  if (beats <= 1) return Math.max(1 / MAX_LINES_IN_A_BEAT, 2 ** Math.ceil(Math.log2(beats)));
  return beatsInBar * 2 ** Math.max(0, Math.ceil(Math.log2(beats / beatsInBar)));
}

/** The beats between the lines that the ruler shows at a zoom. */
export const lineBeats = (grid: BeatGrid, framesPerPixel: number): number =>
  beatsSpanning(grid, MIN_LINE_PIXELS * framesPerPixel);

/** The nearest line, or the frame itself if the view is so close that none is near. */
export function nearestLine(grid: BeatGrid, frame: number, framesPerPixel: number): number {
  const step = lineBeats(grid, framesPerPixel) * grid.beatFrames;
  const line = grid.origin + Math.round(Math.round((frame - grid.origin) / step) * step);
  return Math.abs(line - frame) <= SNAP_PIXELS * framesPerPixel ? line : frame;
}
