// ACID's tempo and beats. Its flags are kept as they are.
import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { roundedBpm } from '../../model/parts/tempo.ts';
import type { Tempo } from '../../model/parts/values.ts';
import { sameValue } from '../../model/same-value.ts';
import { expect, type EmbeddedKind } from './kind.ts';

const ACID = new Layout({
  flags: field.u32,
  rootNote: field.u16,
  reserved: field.bytes(6),
  beats: field.u32,
  denominator: field.u16,
  numerator: field.u16,
  bpm: field.f32,
  rest: field.bytes('*'),
});
const ACID_BYTES = 24;
const HAS_ROOT_NOTE = 2;

/** Middle C and the two bytes behind it, as ACID writes them where no root note is set. */
const EMPTY_ACID = Uint8Array.from({ length: ACID_BYTES }, (_, at) => (at === 4 ? 60 : at === 7 ? 0x80 : 0));

/** One that came from a RIFX is big-endian wherever it is now, so the tempo tells the byte order. */
function isLittleEndian(body: Uint8Array): boolean {
  expect(body.length >= ACID_BYTES, `it has ${body.length} bytes, not ${ACID_BYTES}`);
  return (
    roundedBpm(ACID.decode(body, { littleEndian: true }).bpm) !== null || roundedBpm(ACID.decode(body).bpm) === null
  );
}

export function acidWith({ bpm, beats, metre }: Tempo, body: Uint8Array = EMPTY_ACID): Uint8Array {
  const littleEndian = isLittleEndian(body);
  const fields = {
    ...ACID.decode(body, { littleEndian }),
    bpm,
    beats: beats ?? 0,
    ...(metre ?? { numerator: 0, denominator: 0 }),
  };
  return ACID.encode(fields, { littleEndian });
}

/** A copy of the sampler's root note follows that. Any other follows a transposition. */
function withRootNote(body: Uint8Array, old: number | undefined, now: number | undefined, semitones = 0): Uint8Array {
  if (now === old && semitones === 0) return body;
  const littleEndian = isLittleEndian(body);
  const fields = ACID.decode(body, { littleEndian });
  const rootNote = fields.rootNote === old && now !== undefined ? now : fields.rootNote + Math.round(semitones);
  const isSet = (fields.flags & HAS_ROOT_NOTE) !== 0;
  return isSet && rootNote >= 0 && rootNote <= 127 ? ACID.encode({ ...fields, rootNote }, { littleEndian }) : body;
}

export const acid: EmbeddedKind = {
  ids: ['acid'],
  read(body) {
    const { beats, numerator, denominator, ...fields } = ACID.decode(body, { littleEndian: isLittleEndian(body) });
    const bpm = roundedBpm(fields.bpm);
    const metre = numerator > 0 && denominator > 0 ? { numerator, denominator } : null;
    return { tempo: bpm === null ? null : { bpm, beats: beats || null, metre } };
  },
  update(body, { change, old, metadata: { tempo = null, instrument } }) {
    const tuned = withRootNote(body, old.metadata.instrument?.rootNote, instrument?.rootNote, change.semitones);
    if (sameValue(tempo, old.metadata.tempo)) return tuned;
    return tempo && acidWith(tempo, tuned);
  },
};
