// The sample on the start screen: a music box's phrase, then a held chord whose loop has no seam.
import { Writer } from '../formats/writer.ts';
import { MemorySink } from '../io/sink.ts';
import { addMarkers } from '../model/edits.ts';
import { DEFAULT_INSTRUMENT, emptyMetadata, type Metadata } from '../model/metadata.ts';

const RATE = 44_100;
const SECONDS = 8;
const LOOP = { start: 4.5, end: 6.5 };
/** Seconds, MIDI note, level, and place between left (0) and right (1). */
const PHRASE = [
  [0.2, 69, 0.5, 0.4],
  [0.6, 73, 0.4, 0.6],
  [1.0, 76, 0.45, 0.3],
  [1.4, 81, 0.55, 0.7],
  [2.0, 80, 0.4, 0.6],
  [2.4, 76, 0.35, 0.35],
  [2.8, 78, 0.45, 0.55],
  [3.3, 69, 0.5, 0.5],
];
/** A tine's partials: ratio, level, and seconds to fall to 1/e. */
const TINE = [
  [1, 1, 0.26],
  [2, 0.3, 0.15],
  [5.4, 0.16, 0.05],
];
const CHORD = [45, 57, 64, 73];

const hertz = (note: number): number => 440 * 2 ** ((note - 69) / 12);
const frameAt = (seconds: number): number => Math.round(seconds * RATE);
const sine = (frequency: number, seconds: number): number => Math.sin(2 * Math.PI * frequency * seconds);
const ramp = (part: number): number => Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, part))) ** 2;

function addTine(samples: Float64Array, [start, note, level, place]: number[]): void {
  // It has died away before the loop starts.
  const length = Math.min(2, LOOP.start - start);
  for (let frame = 0; frame < frameAt(length); frame++) {
    const time = frame / RATE;
    const tone = TINE.reduce(
      (sum, [ratio, part, fall]) => sum + part * Math.exp(-time / fall) * sine(ratio * hertz(note), time),
      0,
    );
    const sample = tone * level * ramp(time / 0.002) * ramp((length - time) / 0.2);
    samples[2 * (frameAt(start) + frame)] += sample * Math.sqrt(1 - place) * 1.3;
    samples[2 * (frameAt(start) + frame) + 1] += sample * Math.sqrt(place) * 1.3;
  }
}

function addChord(samples: Float64Array): void {
  // Every frequency makes whole turns in the loop.
  const step = 1 / (LOOP.end - LOOP.start);
  const pitches = CHORD.map((note) => Math.round(hertz(note) / step) * step);
  for (let index = 2 * frameAt(3.3); index < samples.length; index++) {
    const seconds = Math.floor(index / 2) / RATE;
    const time = seconds - LOOP.start;
    const beat = (index % 2 === 0 ? 2 : -3) * step;
    const tone = pitches.reduce((sum, pitch) => sum + sine(pitch, time) + 0.3 * sine(pitch + beat, time), 0);
    samples[index] += 0.1 * tone * ramp((seconds - 3.3) / 1) * ramp((SECONDS - seconds) / 1.3);
  }
}

function describe(): Metadata {
  const note = (text: string): { text: string; time: null }[] => [{ text, time: null }];
  return addMarkers(
    {
      ...emptyMetadata(),
      loops: [{ start: frameAt(LOOP.start), end: frameAt(LOOP.end), mode: 'forward' }],
      instrument: { ...DEFAULT_INSTRUMENT, rootNote: 57, lowNote: 52, highNote: 64 },
      comments: [
        { text: 'Space plays, M drops a marker, L plays the loop. F1 lists every key.', markerId: null, time: null },
      ],
      tags: { title: 'Music box in A', artist: 'Earmark' },
    },
    [
      { position: frameAt(0.2), name: 'First note', comments: note('Drag a flag to move it') },
      { position: frameAt(1.4), name: 'Top A', comments: note('Double-click a flag to rename it') },
      { position: frameAt(2), length: frameAt(1.2), name: 'Answer', comments: note('A region has a length') },
      { position: frameAt(3.3), name: 'Chord swells' },
      { position: frameAt(6.9), name: 'Release', comments: note('Fades out from here') },
    ],
  );
}

/** The sample as an AIFF file. */
export async function makeSample(): Promise<Uint8Array> {
  const samples = new Float64Array(2 * frameAt(SECONDS));
  for (const tine of PHRASE) addTine(samples, tine);
  addChord(samples);
  const sink = new MemorySink();
  const writer = new Writer(sink, { container: 'aiff', encoding: 'pcm24', sampleRate: RATE, channels: 2 });
  writer.metadata = describe();
  await writer.write(samples);
  await writer.close();
  return sink.bytes;
}
