import type { AudioFormat } from './audio.ts';
import { identityMap, isStretched, startShift, type FrameRange, type TimeMap } from './time-map.ts';

/** A part of the audio whose pitch has moved, in frames after the edits and before a change of rate. */
export interface Transposition extends FrameRange {
  semitones: number;
  /** Absent where all of them moved. */
  channels?: readonly number[];
}

/** All that metadata and embedded data must know of an edit or an export. Plain data. */
export interface AudioChange {
  /** It also holds the frames before (`oldFrames`) and after (`frames`). */
  timeMap: TimeMap;
  before: AudioFormat;
  after: AudioFormat;
  /** For each new channel, the old one that it is, from 0. Null for a mix, or a channel of another file. */
  channelOrigins: (number | null)[];
  /** Whether the decoded samples differ in any way, in value, order or number, so that a checksum is stale. */
  samplesChanged: boolean;
  /** Whether a gain, a fade, a mix or other audio changed levels. A cut alone shows only in the time map. */
  levelChanged: boolean;
  /** Whether the result is one slice of several, so that it must not claim the identity of the whole. */
  slice: boolean;
  /** By how much all of the audio is transposed. */
  semitones?: number;
  /** The parts that are transposed besides. */
  transpositions?: Transposition[];
  /** The processing that the coding history should name. */
  history?: string[];
}

/** The change that changes nothing. Spread it, and state what differs. */
export const noChange = (format: AudioFormat, frames: number): AudioChange => ({
  timeMap: identityMap(frames),
  before: format,
  after: format,
  channelOrigins: Array.from({ length: format.channels }, (_, channel) => channel),
  samplesChanged: false,
  levelChanged: false,
  slice: false,
});

/** Whether the channels are the old ones, in their order. */
export const keepsChannels = ({ before, channelOrigins }: AudioChange): boolean =>
  channelOrigins.length === before.channels && channelOrigins.every((origin, channel) => origin === channel);

/** Whether audio was taken out, put in or stretched. Reversing and resampling do none of that. */
export function changesLength({ timeMap: { oldFrames, pieces, ratio, frames } }: AudioChange): boolean {
  const kept = pieces.reduce((sum, piece) => sum + piece.oldFrames, 0);
  return kept < oldFrames || Math.abs(frames - kept * ratio) >= Math.max(1, ratio);
}

/** How much faster the audio plays: other than 1 only where its rate is relabelled, by more than a rounding. */
export function speedOf({ timeMap, before, after }: AudioChange): number {
  const sameSpeed = before.sampleRate * timeMap.ratio;
  return sameSpeed > 0 && Math.abs(after.sampleRate - sameSpeed) > 0.5 ? after.sampleRate / sameSpeed : 1;
}

/** A note's loop keeps whole cycles, so it may be longer or shorter than the rest of a stretch by half of a low one. */
const MAX_LOOP_SLACK_SECONDS = 0.02;

/** How much faster the beat is. Null where only a part of the audio is stretched, so that no one tempo holds. */
export function tempoFactor(change: AudioChange): number | null {
  const { pieces } = change.timeMap;
  if (!pieces.some(isStretched)) return speedOf(change);
  const total = (key: 'oldFrames' | 'frames'): number => pieces.reduce((sum, piece) => sum + piece[key], 0);
  const factor = total('oldFrames') / total('frames');
  const isWhole = factor === 1 || pieces.every(isStretched);
  const slack = isWhole ? MAX_LOOP_SLACK_SECONDS * change.before.sampleRate * factor : 0;
  // Both ends of a piece are rounded, in the old audio or in the new.
  const allowed = slack + 2 * (1 + factor);
  const isEven = pieces.every(({ oldFrames, frames }) => Math.abs(frames * factor - oldFrames) <= allowed);
  return isEven ? factor * speedOf(change) : null;
}

/** Whether each moment of the audio is heard when it was. Resampling alone keeps that. */
export function keepsTiming(change: AudioChange): boolean {
  const { pieces } = change.timeMap;
  return (
    !changesLength(change) &&
    speedOf(change) === 1 &&
    pieces.every((piece) => piece.from === piece.to && !piece.reversed && !isStretched(piece))
  );
}

/** Whether a measure of the whole audio's loudness or peak is stale. */
export const changesLoudness = (change: AudioChange): boolean =>
  change.levelChanged || changesLength(change) || !keepsChannels(change);

/** A count of frames from midnight to the first frame, as it is for the new audio. */
export function movedTimeOfDay(frames: number, change: AudioChange): number {
  const { timeMap, before } = change;
  const moved = frames + startShift(timeMap);
  const day = 86_400 * before.sampleRate;
  // Audio put in front of midnight starts on the day before.
  const wrapped = moved >= 0 ? moved : day > 0 ? (moved % day) + day : 0;
  return Math.min(Number.MAX_SAFE_INTEGER, Math.round(wrapped * timeMap.ratio * speedOf(change)));
}
