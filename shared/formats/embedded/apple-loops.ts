// Apple Loops: `basc` has the beats and the metre, and `trns` the transients at which the loop is stretched.
import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { pitchClassOf } from '../../model/musical-key.ts';
import { bpmInName, roundedBpm } from '../../model/parts/tempo.ts';
import { sameValue } from '../../model/same-value.ts';
import { expect, type EmbeddedKind, type PlacedMarker } from './kind.ts';
import { isUntouched, markersIn, pairEntries } from './pairing.ts';

const BASC = new Layout({
  version: field.u32,
  beats: field.u32,
  rootNote: field.u16,
  scale: field.u16,
  numerator: field.u16,
  denominator: field.u16,
  rest: field.bytes('*'),
});

/** The root note names a key, so it stays in its octave. It is 0 in a loop that has none, such as one of drums. */
function transposed(body: Uint8Array, semitones = 0): Uint8Array {
  const fields = semitones === 0 ? null : BASC.decode(body);
  if (!fields?.rootNote) return body;
  const octave = fields.rootNote - pitchClassOf(fields.rootNote);
  return BASC.encode({ ...fields, rootNote: octave + pitchClassOf(fields.rootNote + Math.round(semitones)) });
}

export const appleBeats: EmbeddedKind = {
  ids: ['basc'],
  read(body, { metadata, sampleRate, frames }) {
    const { beats, numerator, denominator } = BASC.decode(body);
    // The length gives the tempo only if the loop has no tail, so a marker that names it wins.
    const named = metadata.markers.map(bpmInName).find((bpm) => bpm !== null);
    const bpm = named ?? roundedBpm((60 * beats * sampleRate) / frames);
    const metre = numerator > 0 && denominator > 0 ? { numerator, denominator } : null;
    return { tempo: bpm === null ? null : { bpm, beats: beats || null, metre } };
  },
  update(stored, { change, old, metadata: { tempo = null }, lose }) {
    const body = transposed(stored, change.semitones);
    if (sameValue(tempo, old.metadata.tempo)) return body;
    if (tempo?.beats) return BASC.encode({ ...BASC.decode(body), beats: tempo.beats, ...tempo.metre });
    if (tempo) lose('dropped', 'the "basc" chunk is left out, as an Apple Loop must have a whole number of beats');
    return null;
  },
};

const TRNS = new Layout({
  header: field.bytes(72),
  count: field.u32,
  entries: field.repeat('count', field.record({ flags: field.u32, frame: field.u32, rest: field.bytes(16) })),
  rest: field.bytes('*'),
});
type Entry = ReturnType<typeof TRNS.decode>['entries'][number];
const NEW_ENTRY: Entry = { flags: 0x10000, frame: 0, rest: new Uint8Array(16) };

/** The last entry may be the end of the audio, which is no transient. */
function transientsOf(entries: readonly Entry[], frames: number): (PlacedMarker & { entry: Entry })[] {
  const shown = entries.at(-1)?.frame === frames ? entries.slice(0, -1) : entries;
  return shown.map((entry) => ({ entry, position: entry.frame, length: 0, name: '' }));
}

export const appleTransients: EmbeddedKind = {
  ids: ['trns'],
  place: 'transient',
  read: (body, { frames }) => ({ markers: transientsOf(TRNS.decode(body).entries, frames) }),
  update(body, update) {
    const stored = TRNS.decode(body);
    if (isUntouched('transient', update)) return body;
    const { frames } = update.change.timeMap;
    expect(frames <= 0xffffffff, 'it cannot count so many frames');
    const old = transientsOf(stored.entries, update.old.frames);
    const markers = markersIn(update.metadata.markers, 'transient').filter(({ position }) => position <= 0xffffffff);
    const entries = pairEntries(markers, old, update)
      .map((former, index) => ({ ...(former?.entry ?? NEW_ENTRY), frame: markers[index].position }))
      .concat(stored.entries.slice(old.length).map((end) => ({ ...end, frame: frames })));
    return TRNS.encode({ ...stored, count: entries.length, entries });
  },
};
