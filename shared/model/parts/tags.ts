import * as z from 'zod/mini';
import { changesLoudness, keepsTiming, movedTimeOfDay, tempoFactor, type AudioChange } from '../audio-change.ts';
import { counted } from '../describe.ts';
import { transposedKey } from '../musical-key.ts';
import { isIdentity, startShift } from '../time-map.ts';
import { movedDjTag } from '../timed-text/dj-cues.ts';
import { movedLyrics } from '../timed-text/lyrics.ts';
import { movesTimes, TimeMover } from '../timed-text/times.ts';
import type { Following, MetadataPart } from './part.ts';
import type { Tags } from './values.ts';

/** The names under which music for games states its loop. */
export const LOOP_TAG = /^loop_?(start|length|end)$/i;

/** Tags that describe the audio, and that we cannot work out again. */
const DERIVED: readonly [name: RegExp, isOutdated: (change: AudioChange) => boolean][] = [
  [/^(replaygain_|r128_|itunnorm$)/i, changesLoudness],
  [LOOP_TAG, ({ timeMap }) => !isIdentity(timeMap)],
  [/^(accuraterip|itunsmpb$)/i, ({ samplesChanged }) => samplesChanged],
  [
    /^serato_(overview|autogain|autotags|analysis|relvol)/i,
    (change) => changesLoudness(change) || !keepsTiming(change),
  ],
  // The timecode of the first frame, with no frame rate.
  [/^(ISMP|timecode)$/, ({ timeMap }) => startShift(timeMap) !== 0],
];

function followed(name: string, text: string, change: AudioChange): string | null {
  const { timeMap, before, after, semitones = 0 } = change;
  if (/^(key|initial_?key|tkey)$/i.test(name)) return transposedKey(text, semitones);
  const value = /^[1-9]\d{0,14}(\.\d+)?$/.test(text) ? Number(text) : 0;
  if (value === 0) return text;
  // ffmpeg, and recorders that write FLAC, state the start in a tag.
  if (/^time_reference$/i.test(name) && Number.isInteger(value)) return String(movedTimeOfDay(value, change));
  const faster = /^(t?bpm|tempo)$/i.test(name) ? (tempoFactor(change) ?? 1) : 1;
  if (faster !== 1) return String(Number((value * faster).toFixed(3)));
  // Its unit is known only where it is the old length in milliseconds, give or take a lossy codec's padding.
  const isLength =
    /^(tlen|length)$/i.test(name) && Math.abs((value * before.sampleRate) / 1000 / timeMap.oldFrames - 1) < 0.05;
  return isLength && !keepsTiming(change) ? String(Math.round((1000 * timeMap.frames) / after.sampleRate)) : text;
}

/** Tags that hold times. Null drops the tag. */
const TIMED: readonly [name: RegExp, move: (name: string, text: string, mover: TimeMover) => string | null][] = [
  [/^((un)?synced ?)?lyrics\b/i, (_, text, mover) => movedLyrics(text, mover)],
  [/^(serato_(markers|beatgrid|offsets)|(cuepoints|markersv2|beatgrid|traktor4)$)/i, movedDjTag],
];

function retimed(name: string, text: string, { change, lose }: Following): [string, string][] {
  const move = movesTimes(change) && TIMED.find(([pattern]) => pattern.test(name))?.[1];
  const mover = new TimeMover(change);
  const moved = move ? move(name, text, mover) : followed(name, text, change);
  if (moved === null || DERIVED.some(([pattern, isOutdated]) => pattern.test(name) && isOutdated(change)))
    return lose('dropped', `the ${name} tag describes the old audio and is left out`);
  if (mover.lostCount > 0)
    lose('dropped', `left out with the audio: ${counted(mover.lostCount, 'time')} in the ${name} tag`);
  return [[name, moved]];
}

export const tags: MetadataPart<Tags> = {
  schema: () => z.record(z.string(), z.string()),
  default: () => ({}),
  fields: (all) => Object.entries(all),
  retime: (all, following) =>
    Object.fromEntries(Object.entries(all).flatMap(([name, text]) => retimed(name, text, following))),
};
