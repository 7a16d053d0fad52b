// Edits of the production fields, the timecode and the tempo, as pure functions.
import { demand } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import type { Metadata } from './metadata.ts';
import { emptyBroadcast } from './parts/broadcast.ts';
import { emptyProduction, normalizeProduction, PRODUCTION_FIELDS } from './parts/production.ts';
import { BPM_RANGE, roundedBpm, tempoSchema, wholeBeats, withTempoMarker } from './parts/tempo.ts';
import { recorderLine, withRecorderLine, withRecorderSpeed, withRecorderTracks } from './recorder-lines.ts';
import { parseTimecode, rateOfLabel, type TimecodeRate } from './timecode.ts';
import type { Production, Tempo } from './parts/values.ts';

/** Brings the recorder's lines in the broadcast description up to date with what differs from `before`. */
export function withRecorderCopy(
  metadata: Metadata,
  before: Pick<Metadata, 'production' | 'circled' | 'timecode'>,
): Metadata {
  const { broadcast, timecode = null } = metadata;
  if (!broadcast) return metadata;
  const [old, now] = [before.production ?? emptyProduction(), metadata.production ?? emptyProduction()];
  let description = withRecorderTracks(broadcast.description, old.tracks, now.tracks);
  for (const field of PRODUCTION_FIELDS) {
    if (now[field] !== old[field]) description = withRecorderLine(description, field.toUpperCase(), now[field]);
  }
  if (!metadata.circled !== !before.circled && recorderLine(description, 'CIRCLED') !== '')
    description = withRecorderLine(description, 'CIRCLED', metadata.circled ? 'TRUE' : 'FALSE');
  if (timecode?.rate !== before.timecode?.rate || timecode?.dropFrame !== before.timecode?.dropFrame)
    description = withRecorderSpeed(description, timecode);
  return description === broadcast.description ? metadata : { ...metadata, broadcast: { ...broadcast, description } };
}

/** Changes the fields that are given. Empty text removes one. */
export function setProduction(metadata: Metadata, fields: Partial<Production>): Metadata {
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  const production = normalizeProduction({ ...(metadata.production ?? emptyProduction()), ...given });
  return withRecorderCopy({ ...metadata, production }, metadata);
}

export const setCircled = (metadata: Metadata, circled: boolean): Metadata =>
  withRecorderCopy({ ...metadata, circled }, metadata);

/** `channel` counts from 0. */
export function setTrackName(metadata: Metadata, channel: number, name: string): Metadata {
  demand(Number.isInteger(channel) && channel >= 0 && channel < LIMITS.channels.most, `${channel} is no channel`);
  const tracks = [...(metadata.production?.tracks ?? [])];
  tracks[channel] = name;
  return setProduction(metadata, { tracks: Array.from(tracks, (track) => track ?? '') });
}

/** Changes how the start is labelled, and not when it is. Null removes the rate. */
export function setTimecodeRate(metadata: Metadata, rate: TimecodeRate | null): Metadata {
  const timeReference = metadata.timecode?.timeReference ?? (metadata.broadcast ? null : 0);
  const timecode = rate && { rate: rate.rate, dropFrame: rate.dropFrame, timeReference };
  return withRecorderCopy({ ...metadata, timecode }, metadata);
}

/** Makes the audio start at `HH:MM:SS:FF`. A file that states no rate gets 25, or 29.97df if the text has a semicolon. */
export function setTimecode(metadata: Metadata, text: string, sampleRate: number): Metadata {
  const usual = { rate: text.includes(';') ? '30000/1001' : '25/1', dropFrame: false };
  const { rate, dropFrame } = rateOfLabel(text, metadata.timecode ?? usual);
  const timeReference = parseTimecode(text, sampleRate, { rate, dropFrame });
  const broadcast = { ...(metadata.broadcast ?? emptyBroadcast()), timeReference };
  return withRecorderCopy({ ...metadata, broadcast, timecode: { rate, dropFrame, timeReference: null } }, metadata);
}

/**
 * Changes the fields that are given; null removes the tempo. With the audio's `seconds`, a new tempo also sets the
 * beats, where it makes them a whole number.
 */
export function setTempo(metadata: Metadata, fields: Partial<Tempo> | null, seconds = 0): Metadata {
  if (!fields) return { ...metadata, tempo: null, markers: withTempoMarker(metadata.markers, null) };
  const old = metadata.tempo;
  const wanted = fields.bpm ?? old?.bpm ?? (fields.beats && seconds > 0 ? (60 * fields.beats) / seconds : undefined);
  demand(wanted !== undefined, 'it has no tempo; give one first (--tempo)');
  const bpm = roundedBpm(wanted);
  demand(bpm !== null, `${wanted} is no tempo; give ${BPM_RANGE.least} to ${BPM_RANGE.most} beats a minute`);
  const {
    beats = (bpm === old?.bpm ? null : wholeBeats(seconds, bpm)) ?? old?.beats ?? null,
    metre = old ? old.metre : { numerator: 4, denominator: 4 },
  } = fields;
  const tempo = { bpm, beats, metre };
  demand(tempoSchema().safeParse(tempo).success, 'the beats and the two numbers of a metre are whole, from 1 on');
  return { ...metadata, tempo, markers: withTempoMarker(metadata.markers, tempo) };
}

/** Reads a metre such as `6/8`. */
export function parseMetre(text: string): NonNullable<Tempo['metre']> {
  const match = /^\s*([1-9]\d{0,2})\s*\/\s*([1-9]\d{0,2})\s*$/.exec(text);
  demand(match !== null, `"${text}" is no metre; give one like 4/4 or 6/8`);
  return { numerator: Number(match[1]), denominator: Number(match[2]) };
}
