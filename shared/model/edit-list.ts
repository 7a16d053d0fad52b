// Edited audio as plain data: clips one after another, each the sum of its layers. Sources are numbered and never
// change; a document's own audio is source 0. At frame i of a clip, each route of each layer adds to channel `to`:
//
//   source[reversed ? start + frames - 1 - i : start + i][from] * gain * fadeGain(fade, i) for each of the fades
//
// The types are written here, not inferred from edit-list-schema.ts, so that reading a list does not load zod.
import type { AudioChange } from './audio-change.ts';
import type { AudioFormat } from './audio.ts';
import { isIdentity, pieceMap, type FrameRange, type Piece, type TimeMap } from './time-map.ts';

export const FADE_SHAPES = ['linear', 'equal-power', 's-curve', 'exponential', 'logarithmic'] as const;
export type FadeShape = (typeof FADE_SHAPES)[number];

/** A clip's part of a fade. At the clip's frame i it is `(start + step * i) / length` of the way from silence up. */
export interface Fade {
  shape: FadeShape;
  start: number;
  step: 1 | -1;
  length: number;
}

/** Takes a source's channel to one of the list's. Channels count from 0. */
export interface Route {
  from: number;
  to: number;
  /** A factor; -1 inverts. */
  gain: number;
}

export interface Layer {
  /** Null is a constant 1 on every channel, so that the routes' gains are DC offsets. */
  source: number | null;
  /** The source's rate. Where it is not the list's, the source is resampled, and `start` counts the new frames. */
  sampleRate: number;
  /** The lowest frame of the source that the clip uses. Frames outside the source are silent. */
  start: number;
  reversed: boolean;
  routes: Route[];
  fades: Fade[];
  /** Whether the source is a step's result. Its samples count as computed, but for those that need no rounding. */
  rendered?: boolean;
}

export interface Clip {
  /** At least 1. */
  frames: number;
  /** None for silence, and two for a crossfade. */
  layers: Layer[];
  /** The frames of the unedited audio whose place it takes, even if it silences them. Null for inserted audio. */
  origin: {
    start: number;
    reversed: boolean;
    /** Their count, where the clip is stretched. */
    frames?: number;
  } | null;
}

export interface EditList {
  sampleRate: number;
  channels: number;
  clips: Clip[];
  /** The length of the unedited audio. */
  originFrames: number;
  /** For each channel, the one of the unedited audio that it is. Null for a mix, or a channel of another file. */
  channelOrigins: (number | null)[];
  /** By how much all of it has been transposed, for the keys that embedded data states. */
  semitones?: number;
}

/** The exponential and logarithmic shapes span 60 dB, and are shifted to reach silence. */
const exponential = (x: number): number => (1000 ** x - 1) / 999;

/** Each rises from 0 at 0 to 1 at 1. */
export const FADE_CURVES: Record<FadeShape, (x: number) => number> = {
  linear: (x) => x,
  'equal-power': (x) => Math.sin((x * Math.PI) / 2),
  's-curve': (x) => (1 - Math.cos(x * Math.PI)) / 2,
  exponential,
  logarithmic: (x) => 1 - exponential(1 - x),
};

export const fadeGain = ({ shape, start, step, length }: Fade, frame: number): number =>
  FADE_CURVES[shape](Math.min(1, Math.max(0, (start + step * frame) / length)));

/** The list of a source that nothing has edited. */
export function wholeSource(
  { format, frames }: { format: Pick<AudioFormat, 'sampleRate' | 'channels'>; frames: number },
  source = 0,
): EditList {
  const { sampleRate, channels } = format;
  const channelOrigins = Array.from({ length: channels }, (_, channel) => channel);
  const routes = channelOrigins.map((channel) => ({ from: channel, to: channel, gain: 1 }));
  const layers = [{ source, sampleRate, start: 0, reversed: false, routes, fades: [] }];
  const clips = frames > 0 ? [{ frames, layers, origin: { start: 0, reversed: false } }] : [];
  return { sampleRate, channels, clips, originFrames: frames, channelOrigins };
}

export interface PlacedClip extends FrameRange {
  clip: Clip;
}

const placements = new WeakMap<readonly Clip[], PlacedClip[]>();

/** Where each clip starts and ends. It is worked out once, as a row of clips never changes. */
export function placeClips(clips: readonly Clip[]): PlacedClip[] {
  let placed = placements.get(clips);
  if (!placed) {
    let end = 0;
    placed = clips.map((clip) => ({ clip, start: end, end: (end += clip.frames) }));
    placements.set(clips, placed);
  }
  return placed;
}

export const listFrames = ({ clips }: EditList): number => placeClips(clips).at(-1)?.end ?? 0;

/** The numbers of the sources that a list reads. */
export const listSources = ({ clips }: EditList): number[] => [
  ...new Set(clips.flatMap((clip) => clip.layers.flatMap((layer) => layer.source ?? []))),
];

const readsPlainly = (list: EditList, layer: Layer): boolean =>
  layer.source !== null && layer.sampleRate === list.sampleRate && layer.fades.length === 0;

/** The frames that a clip repeats as they are, or null. Their bytes can be copied if the formats are the same. */
export function untouchedFrames(list: EditList, { layers }: Clip): { source: number; start: number } | null {
  const [layer] = layers;
  if (!layer || layers.length > 1 || layer.source === null || layer.reversed || !readsPlainly(list, layer)) return null;
  const { routes, source, start } = layer;
  const isStraight = routes.length === list.channels && routes.every(({ from, to, gain }) => from === to && gain === 1);
  return isStraight ? { source, start } : null;
}

/** Whether a clip's channel holds new values, which need rounding. Moved, inverted and silent samples do not. */
export function isComputed(list: EditList, { layers }: Clip, channel: number): boolean {
  const feeds = layers.flatMap((layer) =>
    layer.routes
      .filter(({ to }) => to === channel)
      .map(({ gain }) => Math.abs(gain) === 1 && readsPlainly(list, layer)),
  );
  return feeds.length > 1 || feeds.includes(false);
}

/** Where a whole list takes the positions of the unedited audio. */
export function listTimeMap({ clips, originFrames }: EditList): TimeMap {
  const pieces: Piece[] = [];
  let to = 0;
  for (const { frames, origin } of clips) {
    if (origin)
      pieces.push({ from: origin.start, to, oldFrames: origin.frames ?? frames, frames, reversed: origin.reversed });
    to += frames;
  }
  return pieceMap(originFrames, pieces, to);
}

/** What a whole list does to source 0, whose format is `before`. */
export function listChange(list: EditList, before: AudioFormat): AudioChange {
  const { channels, channelOrigins, clips } = list;
  const timeMap = listTimeMap(list);
  const keepsLevel = (clip: Clip): boolean =>
    clip.layers.every((layer) => layer.source === 0) &&
    clip.layers.reduce((sum, layer) => sum + layer.routes.length, 0) === channels &&
    channelOrigins.every((_, channel) => !isComputed(list, clip, channel));
  const keepsSamples = (clip: Clip): boolean => {
    const untouched = untouchedFrames(list, clip);
    return untouched?.source === 0 && untouched.start === clip.origin?.start;
  };
  return {
    timeMap,
    before,
    after: { ...before, channels },
    channelOrigins,
    samplesChanged: channels !== before.channels || !isIdentity(timeMap) || !clips.every(keepsSamples),
    levelChanged: !clips.every(keepsLevel),
    slice: false,
  };
}
