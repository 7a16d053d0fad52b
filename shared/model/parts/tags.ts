import * as z from 'zod/mini';
import { changesLoudness, keepsTiming, movedTimeOfDay, tempoFactor, type AudioChange } from '../audio-change.ts';
import { isIdentity, startShift } from '../time-map.ts';
import type { MetadataPart } from './part.ts';
import type { Tags } from './values.ts';

/** The tags that have a standard place somewhere. Any other key is kept too. */
export const TAG_NAMES = [
  'title',
  'artist',
  'album',
  'track',
  'genre',
  'date',
  'copyright',
  'composer',
  'engineer',
  'keywords',
  'subject',
  'source',
  'software',
] as const;

/** The names under which music for games states its loop. */
export const LOOP_TAG = /^loop_?(start|length|end)$/i;

/** Tags that describe the audio, and that we cannot work out again. */
const DERIVED: readonly [name: RegExp, isOutdated: (change: AudioChange) => boolean][] = [
  [/^(replaygain_|r128_|itunnorm$)/i, changesLoudness],
  [/^cuesheet$/i, (change) => !keepsTiming(change)],
  [LOOP_TAG, ({ timeMap }) => !isIdentity(timeMap)],
  [/^(accuraterip|itunsmpb$)/i, ({ samplesChanged }) => samplesChanged],
  // RIFF's timecode of the first frame, which names no frame rate.
  [/^ISMP$/, ({ timeMap }) => startShift(timeMap) !== 0],
];

function followed(name: string, text: string, change: AudioChange): string {
  const { timeMap, before, after } = change;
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

export const tags: MetadataPart<Tags> = {
  schema: () => z.record(z.string(), z.string()),
  default: () => ({}),
  fields: (all) => Object.entries(all),
  retime: (all, { change, lose }) =>
    Object.fromEntries(
      Object.entries(all).flatMap(([name, text]) =>
        DERIVED.some(([pattern, isOutdated]) => pattern.test(name) && isOutdated(change))
          ? lose('dropped', `the ${name} tag describes the old audio and is left out`)
          : [[name, followed(name, text, change)] as const],
      ),
    ),
};
