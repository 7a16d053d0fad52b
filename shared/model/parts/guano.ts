// GUANO's fields, from bat detectors and other field recorders. With a time expansion `TE` they state the real rate and length.
import * as z from 'zod/mini';
import { demand } from '../../errors.ts';
import { changesLength, speedOf, type AudioChange } from '../audio-change.ts';
import { startShift } from '../time-map.ts';
import type { MetadataPart } from './part.ts';
import type { Guano, Metadata } from './values.ts';

export const GUANO_VERSION = 'GUANO|Version';
/** These follow from the audio. */
export const GUANO_FACTS = ['Length', 'Samplerate'];
/** What a survey fills in afterwards, and so is offered also where a file lacks it. */
export const GUANO_SURVEY_FIELDS = ['Species Manual ID', 'Loc Position', 'Note'];

const NUMBER_FIELDS = [
  ...['Filter HP', 'Filter LP', 'Humidity', 'Loc Accuracy', 'Loc Elevation'],
  ...['TE', 'Temperature Ext', 'Temperature Int'],
];
const STANDARD_FIELDS = [
  ...[...GUANO_FACTS, ...GUANO_SURVEY_FIELDS, ...NUMBER_FIELDS, 'Timestamp', 'Species Auto ID', 'Tags'],
  ...['Make', 'Model', 'Serial', 'Firmware Version', 'Hardware Version', 'Original Filename'],
];

/** A standard field may be named in any letter case. */
export const guanoName = (name: string): string =>
  STANDARD_FIELDS.find((known) => known.toLowerCase() === name.trim().toLowerCase()) ?? name.trim();

export const guanoField = (fields: Guano | null | undefined, name: string): string =>
  fields && Object.hasOwn(fields, name) ? fields[name] : '';

/** Null if it says nothing. */
export function normalizeGuano(fields: Guano): Guano | null {
  const stated = Object.entries(fields).filter(([name, text]) => text !== '' && name !== GUANO_VERSION);
  return stated.length > 0 ? Object.fromEntries(stated) : null;
}

/** An ISO 8601 time, so many seconds later, in its own zone. Null if the text is none. */
function later(timestamp: string, seconds: number): string | null {
  const [, day, separator, clock, fraction = '', zone] =
    /^(\d{4}-\d\d-\d\d)([T ])(\d\d:\d\d:\d\d)(\.\d+)?(.*)$/.exec(timestamp) ?? [];
  const microseconds = Math.round((Number(`0${fraction}`) + seconds) * 1e6);
  const whole = Math.floor(microseconds / 1e6);
  const date = new Date(Date.parse(`${day}T${clock}Z`) + 1000 * whole);
  if (Number.isNaN(date.getTime())) return null;
  // The format allows milliseconds or microseconds.
  const digits = String(microseconds - 1e6 * whole)
    .padStart(6, '0')
    .replace(/(000)+$/, '');
  return `${date.toISOString().slice(0, 19).replace('T', separator)}${digits && `.${digits}`}${zone}`;
}

const lengthText = (seconds: number): string => seconds.toFixed(6).replace(/(\.\d\d\d*?)0*$/, '$1');
const expansionOf = (fields: Guano): number => Number(fields.TE) || 1;

/** The new text of those fields that a change of the audio outdates. A time stamp that cannot be read becomes empty. */
export function outdatedFields(fields: Guano, change: AudioChange): Guano {
  const { timeMap, before, after } = change;
  const [expansion, shift] = [expansionOf(fields), startShift(timeMap)];
  const updated: Guano = {};
  if (after.sampleRate === 0) return updated;
  if ('Samplerate' in fields && after.sampleRate !== before.sampleRate)
    updated.Samplerate = String(Math.round(after.sampleRate * expansion));
  if ('Length' in fields && (changesLength(change) || speedOf(change) !== 1 || before.sampleRate === 0))
    updated.Length = lengthText(timeMap.frames / after.sampleRate / expansion);
  if (fields.Timestamp && shift !== 0)
    updated.Timestamp = later(fields.Timestamp, (shift * timeMap.ratio) / after.sampleRate / expansion) ?? '';
  return updated;
}

/** Other programs refuse a whole file for one field of the wrong form. */
function checkedValue(name: string, text: string): string {
  if (name === 'Timestamp') {
    const isTime = /:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?$/.test(text) && later(text, 0)?.startsWith(text.slice(0, 19));
    demand(isTime === true, 'give a time such as 2024-05-01T22:00:00+02:00');
  }
  if (name === 'Loc Position') {
    const [, north, east] = /^([+-]?\d+(?:\.\d+)?)(?:\s*[,;]\s+|\s+|(?<=\.\d+),)([+-]?\d+(?:\.\d+)?)$/.exec(text) ?? [];
    const isPlace = Math.abs(Number(north)) <= 90 && Math.abs(Number(east)) <= 180;
    demand(isPlace, 'give the latitude and the longitude in degrees, such as 51.5074 -0.1278');
    return `${north} ${east}`;
  }
  if (name === 'TE') demand(/^[1-9]\d*$/.test(text), 'give a whole number from 1 on');
  if (!NUMBER_FIELDS.includes(name)) return text;
  demand(/^[+-]?\d+(\.\d+|,\d\d?)?$/.test(text), 'give a number, such as 12.5');
  return text.replace(',', '.');
}

/** Sets one field, and empty text removes it. Only the note may have several lines. */
export function setGuano(metadata: Metadata, field: string, text: string): Metadata {
  const old = metadata.guano ?? {};
  const name = guanoName(field);
  demand(/^[^:\p{Cc}]+$/u.test(name) && name !== GUANO_VERSION, `"${name}" cannot be the name of a GUANO field`);
  demand(!GUANO_FACTS.includes(name), `GUANO's ${name} follows from the audio`);
  const lines = text.split(/\r\n|[\r\n]/).map((line) => line.replace(/\p{Cc}/gu, ' '));
  const value = lines.join(name === 'Note' ? '\n' : ' ').trim();
  const fields = { ...old, [name]: value && checkedValue(name, value) };
  const faster = expansionOf(fields) / expansionOf(old);
  if (faster !== 1 && Number(old.Samplerate)) fields.Samplerate = String(Math.round(Number(old.Samplerate) * faster));
  if (faster !== 1 && Number(old.Length)) fields.Length = lengthText(Number(old.Length) / faster);
  return { ...metadata, guano: normalizeGuano(fields) };
}

export const guano: MetadataPart<Guano | null> = {
  schema: () => z.nullable(z.record(z.string(), z.string())),
  default: () => null,
  fields: (value) => Object.entries(value ?? {}).map(([name, text]) => [`GUANO ${name}`, text.replaceAll('\n', ' / ')]),
  json: (value) => (value ? { guano: value } : {}),
  retime: (value, { change }) => value && normalizeGuano({ ...value, ...outdatedFields(value, change) }),
};
