import type { AudioFormat, AudioTrack } from '../model/audio.ts';

/** How one track's samples become another's, in this order: trim, mix, resample, gain, dither, encode. Plain data. */
export interface Rendering {
  track: AudioTrack;
  /** Its channel count may differ from the track's only where one of the two is 1. */
  target: AudioFormat;
  startFrame: number;
  /** Exclusive. */
  endFrame: number;
  /** Null leaves the samples at their rate, whatever rate the formats state. */
  resample: { fromRate: number; toRate: number } | null;
  /** A factor; 1 leaves the level alone. */
  gain: number;
  /** Whether to add TPDF dither before rounding to the target's `bitsPerSample`. */
  dither: boolean;
}

export interface RenderResult {
  clippedSamples: number;
}

export function renderedFrames({ startFrame, endFrame, resample }: Rendering): number {
  const frames = endFrame - startFrame;
  return resample ? Math.round((frames * resample.toRate) / resample.fromRate) : frames;
}
