import * as z from 'zod/mini';
import { changesLength, speedOf, tempoFactor } from '../audio-change.ts';
import { counted } from '../describe.ts';
import { moveRange } from '../time-map.ts';
import { between, once, type Following, type MetadataPart } from './part.ts';
import type { Marker, Tempo } from './values.ts';

export const BPM_RANGE = { least: 1, most: 10_000 } as const;

export const tempoSchema = once(() =>
  z.object({
    bpm: z.number().check(z.minimum(BPM_RANGE.least), z.maximum(BPM_RANGE.most)),
    beats: z.nullable(between(1, 0xffffffff)),
    metre: z.nullable(z.object({ numerator: between(1, 0xffff), denominator: between(1, 0xffff) })),
  }),
);

/** To the thousandth, which every stored form holds. Null for a number that is no tempo. */
export const roundedBpm = (bpm: number): number | null =>
  bpm >= BPM_RANGE.least && bpm <= BPM_RANGE.most ? Math.round(bpm * 1000) / 1000 : null;

export const metreName = ({ metre }: Tempo): string | null => metre && `${metre.numerator}/${metre.denominator}`;

/** The beats in so many seconds, if they are a whole number to within a fiftieth of one. */
export function wholeBeats(seconds: number, bpm: number): number | null {
  const beats = (seconds * bpm) / 60;
  return beats > 0.5 && beats < 2 ** 31 && Math.abs(beats - Math.round(beats)) <= 0.02 ? Math.round(beats) : null;
}

/** Apple Loops state their tempo in the name of a marker on the first frame. */
export function bpmInName({ name, position, length }: Marker): number | null {
  return position === 0 && length === 0 ? roundedBpm(Number(/^Tempo: *([\d.]+)$/.exec(name)?.[1])) : null;
}

/** Makes a marker that states the tempo state this one, or removes it. */
export function withTempoMarker(markers: Marker[], tempo: Tempo | null): Marker[] {
  const index = markers.findIndex((marker) => bpmInName(marker) !== null);
  if (index < 0 || bpmInName(markers[index]) === tempo?.bpm) return markers;
  return markers.toSpliced(index, 1, ...(tempo ? [{ ...markers[index], name: `Tempo: ${tempo.bpm}` }] : []));
}

function followedBeats({ bpm, beats }: Tempo, { change, lose }: Following): number | null {
  const { timeMap, before } = change;
  if (beats === null || !changesLength(change)) return beats;
  const stretchedBpm = (bpm * (tempoFactor(change) ?? speedOf(change))) / speedOf(change);
  const whole = wholeBeats(timeMap.frames / timeMap.ratio / before.sampleRate, stretchedBpm);
  if (whole !== null) return whole;
  const end = Math.round((beats * 60 * before.sampleRate) / bpm);
  const hadTail = wholeBeats(timeMap.oldFrames / before.sampleRate, bpm) === null && end < timeMap.oldFrames;
  // Added audio may hold more beats, as when two loops are joined.
  const grows = timeMap.frames > Math.round((timeMap.oldFrames * timeMap.ratio * bpm) / stretchedBpm);
  const played = hadTail && !grows ? moveRange(timeMap, { start: 0, end }) : null;
  if (played?.intact && played.start === 0) return beats;
  lose('dropped', `the count of ${counted(beats, 'beat')} is cleared, as the audio is no whole number of beats long`);
  return null;
}

export const tempo: MetadataPart<Tempo | null> = {
  schema: () => z.nullable(tempoSchema()),
  default: () => null,
  fields(value) {
    if (!value) return [];
    const texts = [`${value.bpm} BPM`, value.beats && counted(value.beats, 'beat'), metreName(value)];
    return [['tempo', texts.filter(Boolean).join(', ')]];
  },
  json: (value) => ({ tempo: value?.bpm ?? null, beats: value?.beats ?? null, metre: value && metreName(value) }),
  retime(value, following) {
    if (!value) return null;
    const factor = tempoFactor(following.change);
    if (factor === null) following.lose('changed', `the tempo of ${value.bpm} BPM does not hold in the stretched part`);
    const exact = value.bpm * (factor ?? speedOf(following.change));
    // A stretched length is rounded to a frame, which must not make 119.999 of 120.
    const round = Math.round(exact * 10) / 10;
    const isRounding = exact !== value.bpm && Math.abs(round / exact - 1) * following.change.timeMap.frames <= 1;
    const bpm = roundedBpm(isRounding ? round : exact);
    if (bpm !== null) return { ...value, bpm, beats: followedBeats(value, following) };
    following.lose('dropped', `the tempo of ${value.bpm} BPM is out of range at the new speed`);
    return null;
  },
};
