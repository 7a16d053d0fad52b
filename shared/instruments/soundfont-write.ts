// Writes a SoundFont 2.04 file with one preset.
import { demand } from '../errors.ts';
import { UniqueNames } from '../export/file-names.ts';
import { concatBytes, latin1Bytes, roundUp, viewOf } from '../io/bytes.ts';
import type { ByteSink } from '../io/sink.ts';
import type { FrameRange } from '../model/time-map.ts';
import { noteName } from '../model/notes.ts';
import {
  BAG,
  GENERATOR,
  INSTRUMENT,
  NAME_BYTES,
  OPERATORS,
  PRESET,
  RECORD_BYTES,
  SAMPLE,
  SAMPLE_TYPES,
  type Operator,
  type SampleHeader,
} from './soundfont-layout.ts';
import { RELEASE_SECONDS, type SampleZone } from './zone.ts';

// The specification's least sizes, in frames.
const MIN_SAMPLE = 48;
const MIN_LOOP = 32;
const LOOP_MARGIN = 8;
const ZEROS_AFTER_SAMPLE = 46;
const HARD_PAN = 500;

/** How a zone's sample is stored. With `repeats`, the frames from that loop's end on go round it. */
interface Stored {
  frames: number;
  loop: FrameRange | null;
  repeats: FrameRange | null;
}

/** A loop that is too short, or too near an end, is written out again until it fits. It sounds the same. */
function storedForm({ frames, loop }: SampleZone): Stored {
  if (!loop) return { frames: Math.max(frames, MIN_SAMPLE), loop: null, repeats: null };
  const length = loop.end - loop.start;
  if (length >= MIN_LOOP && loop.start >= LOOP_MARGIN && loop.end + LOOP_MARGIN <= frames)
    return { frames, loop, repeats: null };
  const start = Math.max(loop.start, LOOP_MARGIN);
  const end = start + roundUp(MIN_LOOP, length);
  return { frames: end + LOOP_MARGIN, loop: { start, end }, repeats: loop };
}

function header(id: string, size: number): Uint8Array {
  const bytes = latin1Bytes(id.padEnd(8, '\0'));
  viewOf(bytes).setUint32(4, size, true);
  return bytes;
}

const chunk = (id: string, ...parts: Uint8Array[]): Uint8Array => {
  const body = concatBytes(parts);
  return concatBytes([header(id, body.length), body]);
};
const text = (value: string): Uint8Array => latin1Bytes(value.padEnd(roundUp(value.length + 1, 2), '\0'));

/** Printable ASCII, with room for a number, a channel's letter and the closing zero. */
const shortName = (name: string, room = 6): string =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/g, '_')
    .slice(0, NAME_BYTES - room);

/** Long names mostly differ at their ends, so one that is cut gets its root note. */
function sampleName({ sample, rootNote }: SampleZone): string {
  const stem = sample.replace(/^.*\/|\.[^.]*$/g, '');
  const [name, note] = [shortName(stem), ` ${noteName(rootNote)}`];
  return name === shortName(stem, 0) ? name : name.slice(0, -note.length).trimEnd() + note;
}

type Generators = Partial<Record<Operator, number>>;

/** The bags and generators of some zones, with the records that close both lists. */
function zoneChunks(prefix: 'p' | 'i', zones: readonly Generators[]): Uint8Array[] {
  const generators: Uint8Array[] = [];
  const bags = [...zones, {}].map((zone) => {
    const bag = BAG.encode({ generator: generators.length, modulator: 0 });
    for (const [name, amount] of Object.entries(zone))
      generators.push(GENERATOR.encode({ operator: OPERATORS[name as Operator], amount: (amount << 16) >> 16 }));
    demand(generators.length <= 0xffff, 'these are too many samples for a SoundFont; write an SFZ');
    return bag;
  });
  return [
    chunk(`${prefix}bag`, ...bags),
    chunk(`${prefix}mod`, new Uint8Array(RECORD_BYTES.imod)),
    chunk(`${prefix}gen`, ...generators, new Uint8Array(RECORD_BYTES.igen)),
  ];
}

function presetData(name: string, zones: readonly SampleZone[]): { list: Uint8Array; points: number } {
  const names = new UniqueNames();
  const samples: SampleHeader[] = [];
  const generators: Generators[] = [{ release: Math.round(1200 * Math.log2(RELEASE_SECONDS)) }];
  // A zone can only be turned down.
  const loudest = Math.max(0, ...zones.map(({ gain }) => gain));
  let points = 0;
  for (const zone of zones) {
    const { frames, loop } = storedForm(zone);
    const stem = names.take(sampleName(zone), '');
    for (const side of zone.channels === 1 ? (['mono'] as const) : (['left', 'right'] as const)) {
      // The ranges must come first, and the sample last.
      generators.push({
        keyRange: zone.lowNote | (zone.highNote << 8),
        velocityRange: (zone.lowVelocity > 1 ? zone.lowVelocity : 0) | (zone.highVelocity << 8),
        ...(side !== 'mono' && { pan: side === 'left' ? -HARD_PAN : HARD_PAN }),
        ...(zone.gain < loudest && { attenuation: Math.min(1440, 10 * (loudest - zone.gain)) }),
        ...(loop && { sampleModes: 1 }),
        sample: samples.length,
      });
      samples.push({
        name: stem + { mono: '', left: 'L', right: 'R' }[side],
        start: points,
        end: points + frames,
        loopStart: points + (loop?.start ?? LOOP_MARGIN),
        loopEnd: points + (loop?.end ?? frames - LOOP_MARGIN),
        sampleRate: Math.round(zone.sampleRate),
        rootNote: zone.rootNote,
        correction: zone.detune,
        link: side === 'mono' ? 0 : samples.length + (side === 'left' ? 1 : -1),
        type: SAMPLE_TYPES[side],
      });
      points += frames + ZEROS_AFTER_SAMPLE;
      demand(3 * points < 2 ** 32 - 2 ** 24, 'these samples are too long for a SoundFont; write an SFZ');
    }
  }
  const preset = { name, program: 0, bank: 0, bag: 0, reserved: new Uint8Array(0) };
  const list = chunk(
    'LIST',
    latin1Bytes('pdta'),
    chunk('phdr', PRESET.encode(preset), PRESET.encode({ ...preset, name: 'EOP', bag: 1 })),
    ...zoneChunks('p', [{ instrument: 0 }]),
    chunk('inst', INSTRUMENT.encode({ name, bag: 0 }), INSTRUMENT.encode({ name: 'EOI', bag: generators.length })),
    ...zoneChunks('i', generators),
    chunk(
      'shdr',
      ...samples.map((sample) => SAMPLE.encode(sample)),
      latin1Bytes('EOS'.padEnd(RECORD_BYTES.shdr, '\0')),
    ),
  );
  return { list, points };
}

/** The upper 16 bits and the lowest 8 of one channel, with the zeros that follow it. */
function pointsOf(zone: SampleZone, samples: Float64Array, channel: number): { upper: Int16Array; lower: Uint8Array } {
  const { frames, repeats } = storedForm(zone);
  const [upper, lower] = [new Int16Array(frames + ZEROS_AFTER_SAMPLE), new Uint8Array(frames + ZEROS_AFTER_SAMPLE)];
  for (let frame = 0; frame < (repeats ? frames : zone.frames); frame++) {
    const from =
      repeats && frame >= repeats.end
        ? repeats.start + ((frame - repeats.start) % (repeats.end - repeats.start))
        : frame;
    const value = samples[from * zone.channels + channel] * 2 ** 23;
    upper[frame] = value >> 8;
    lower[frame] = value;
  }
  return { upper, lower };
}

/** The zones are mono or stereo, and `samplesOf` gives their integers of at most `bits`, scaled to 1. */
export async function writeSoundFont(
  sink: ByteSink,
  { name, zones, bits }: { name: string; zones: readonly SampleZone[]; bits: 16 | 24 },
  samplesOf: (zone: SampleZone) => Promise<Float64Array>,
): Promise<void> {
  const title = shortName(name, 1) || 'Instrument';
  const { list, points } = presetData(title, zones);
  const info = chunk(
    'LIST',
    latin1Bytes('INFO'),
    chunk('ifil', Uint8Array.of(2, 0, 4, 0)),
    chunk('isng', text('EMU8000')),
    chunk('INAM', text(title)),
    chunk('ISFT', text('Earmark')),
  );
  const lowerBytes = bits === 24 ? 8 + roundUp(points, 2) : 0;
  const dataBytes = 4 + 8 + 2 * points + lowerBytes;
  const head = concatBytes([
    header('RIFF', 4 + info.length + 8 + dataBytes + list.length),
    latin1Bytes('sfbk'),
    info,
    header('LIST', dataBytes),
    latin1Bytes('sdta'),
    header('smpl', 2 * points),
  ]);
  const lowerStart = head.length + 2 * points;
  await sink.write(0, head);
  if (bits === 24) await sink.write(lowerStart, header('sm24', lowerBytes - 8));
  let point = 0;
  for (const zone of zones) {
    const samples = await samplesOf(zone);
    for (let channel = 0; channel < zone.channels; channel++) {
      const { upper, lower } = pointsOf(zone, samples, channel);
      await sink.write(head.length + 2 * point, new Uint8Array(upper.buffer));
      if (bits === 24) await sink.write(lowerStart + 8 + point, lower);
      point += upper.length;
    }
  }
  await sink.write(lowerStart + lowerBytes, list);
}
