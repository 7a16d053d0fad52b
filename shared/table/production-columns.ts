import { demand } from '../errors.ts';
import { GUANO_FACTS, guanoField, setGuano } from '../model/parts/guano.ts';
import { PRODUCTION_FIELDS } from '../model/parts/production.ts';
import { BPM_RANGE, metreName } from '../model/parts/tempo.ts';
import { timecodeAt } from '../model/parts/timecode.ts';
import {
  parseMetre,
  setCircled,
  setProduction,
  setTempo,
  setTimecode,
  setTimecodeRate,
  setTrackName,
} from '../model/production-edits.ts';
import { setTimeReference, statedStart } from '../model/timecode-offset.ts';
import { rateFraction, TIMECODE_RATES, timecodeRateName, type TimecodeRate } from '../model/timecode.ts';
import { capitalized, numberColumn, textColumn, type Column } from './column.ts';

/** `number` counts the channels from 1. */
export const trackColumn = (number: number): Column =>
  textColumn(
    `track${number}`,
    `Track ${number}`,
    ({ production }) => production?.tracks[number - 1],
    (metadata, name, { channels }) => {
      demand(number <= channels || name === '', `the file has no channel ${number}`);
      return setTrackName(metadata, number - 1, name);
    },
  );

export function guanoColumn(name: string): Column {
  const column = textColumn(
    `guano:${name}`,
    // The table has a note and a length of its own.
    ['Note', 'Length'].includes(name) ? `GUANO ${name.toLowerCase()}` : name,
    ({ guano }) => guanoField(guano, name),
    (metadata, text) => setGuano(metadata, name, text),
  );
  return GUANO_FACTS.includes(name) ? { ...column, write: undefined } : column;
}

function parseCircled(text: string): boolean {
  const isCircled = /^(y|yes|true|x|1|✓)$/i.test(text.trim());
  demand(isCircled || /^(n|no|false|0|)$/i.test(text.trim()), 'give yes or no');
  return isCircled;
}

const circled = textColumn(
  'circled',
  'Circled',
  (metadata) => (metadata.circled ? 'yes' : undefined),
  (metadata, text) => setCircled(metadata, parseCircled(text)),
);

function parseFrameRate(text: string): TimecodeRate {
  const [, number = '', flag = ''] = /^(\d+(?:[.,]\d+)?)\s*(?:fps)?\s*(df|ndf?)?$/i.exec(text.trim()) ?? [];
  const rate = rateFraction(number.replace(',', '.'));
  const known = rate && TIMECODE_RATES.get(timecodeRateName({ rate, dropFrame: /^df/i.test(flag) }));
  demand(Boolean(known), `give one of ${[...TIMECODE_RATES.keys()].join(', ')}`);
  return known as TimecodeRate;
}

const frameRate = textColumn(
  'frameRate',
  'Frame rate',
  ({ timecode }) => (timecode ? timecodeRateName(timecode) : undefined),
  (metadata, text) => setTimecodeRate(metadata, text === '' ? null : parseFrameRate(text)),
);

const timeReference = numberColumn(
  {
    id: 'timeReference',
    label: 'Time reference',
    isOnRequest: true,
    read: ({ metadata }) => statedStart(metadata),
    write: ({ metadata }, frames) => setTimeReference(metadata, frames ?? 0),
  },
  { least: 0, most: Number.MAX_SAFE_INTEGER },
);

const endTimecode: Column<string> = {
  id: 'endTimecode',
  label: 'End timecode',
  read: ({ metadata, sampleRate, frames }) => timecodeAt(metadata, sampleRate, frames),
};

const tempo = numberColumn(
  {
    id: 'tempo',
    label: 'Tempo',
    aliases: ['bpm'],
    read: ({ metadata }) => metadata.tempo?.bpm ?? null,
    write: ({ metadata, frames, sampleRate }, bpm) =>
      setTempo(metadata, bpm === null ? null : { bpm }, sampleRate > 0 ? frames / sampleRate : 0),
  },
  { ...BPM_RANGE, isFractional: true, unit: /\s*bpm\s*$/i },
);

const beats = numberColumn(
  {
    id: 'beats',
    label: 'Beats',
    read: ({ metadata }) => metadata.tempo?.beats ?? null,
    write: ({ metadata, frames, sampleRate }, count) =>
      count === null && !metadata.tempo
        ? metadata
        : setTempo(metadata, { beats: count }, sampleRate > 0 ? frames / sampleRate : 0),
  },
  { least: 1, most: 1_000_000 },
);

const metre = textColumn(
  'metre',
  'Metre',
  (metadata) => (metadata.tempo && metreName(metadata.tempo)) ?? undefined,
  (metadata, text) =>
    text === '' && !metadata.tempo ? metadata : setTempo(metadata, { metre: text ? parseMetre(text) : null }),
);

const timecode: Column<string> = {
  id: 'timecode',
  label: 'Timecode',
  read: ({ metadata, sampleRate }) => timecodeAt(metadata, sampleRate),
  write: ({ metadata, sampleRate }, text) =>
    text === null ? setTimecodeRate(metadata, null) : setTimecode(metadata, text, sampleRate),
};

export const PRODUCTION_COLUMNS: Column[] = [
  ...PRODUCTION_FIELDS.map((field) =>
    textColumn(
      field,
      capitalized(field),
      ({ production }) => production?.[field],
      (metadata, text) => setProduction(metadata, { [field]: text }),
    ),
  ),
  circled,
  // A timecode is read at the new rate, and has the last word on the start.
  { ...frameRate, aliases: ['fps', 'timecodeRate'] },
  timeReference,
  timecode,
  endTimecode,
  tempo,
  beats,
  { ...metre, aliases: ['meter', 'timeSignature'] },
];
