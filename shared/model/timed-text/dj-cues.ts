// The cues and beat grids of DJ programs. Each function gives null for data that it cannot move, which must then go.
import { fromBase64, toBase64 } from '../../io/base64.ts';
import { concatBytes, latin1, latin1Bytes, uint32At, viewOf } from '../../io/bytes.ts';
import { tempoFactor } from '../audio-change.ts';
import { moveRange } from '../time-map.ts';
import type { TimeMover } from './times.ts';

const BEATS_PER_BAR = 4;
/** Outside ID3, Serato's objects start with the fields of ID3's frame. */
const ENVELOPE = /^application\/octet-stream\0\0(Serato \w+)\0/;

/** Serato breaks the lines, leaves out the padding, and may end on a letter that makes no byte. */
function decoded(text: string): Uint8Array | null {
  const letters = text.replace(/[\s=\0]/g, '');
  return /^[\w+/]*$/.test(letters) && !letters.includes('_')
    ? fromBase64(letters.length % 4 === 1 ? `${letters}A` : letters)
    : null;
}

const encoded = (bytes: Uint8Array): string =>
  toBase64(bytes)
    .replaceAll('=', '')
    .replace(/.{72}(?=.)/g, '$&\n');

/** A cue has its milliseconds at byte 2, and a loop its start and its end. Gives whether the entry stays. */
function moveEntry(name: string, fields: DataView, mover: TimeMover): boolean {
  const [secondsAt, { timeMap, after }] = [(at: number): number => fields.getUint32(at) / 1000, mover.change];
  if (name === 'CUE' && fields.byteLength >= 6) {
    const time = mover.move(secondsAt(2));
    fields.setUint32(2, Math.round(1000 * (time ?? 0)));
    return time !== null;
  }
  const isLoop = name === 'LOOP' && fields.byteLength >= 10;
  const loop = isLoop && moveRange(timeMap, { start: mover.framesIn(secondsAt(2)), end: mover.framesIn(secondsAt(6)) });
  if (loop && loop.intact) {
    fields.setUint32(2, Math.round((1000 * loop.start) / after.sampleRate));
    fields.setUint32(6, Math.round((1000 * loop.end) / after.sampleRate));
    return true;
  }
  const isTimeless = name === 'COLOR' || name === 'BPMLOCK';
  if (!isTimeless) mover.lostCount++;
  return isTimeless;
}

/** The version 1.1, and then in Base64 that version again and entries: a name ended by 0, a length, and fields. */
function movedMarkers(object: Uint8Array, mover: TimeMover): Uint8Array | null {
  const bytes = decoded(latin1(object, 2));
  if (!bytes || latin1(object, 0, 2) + latin1(bytes, 0, 2) !== '\x01\x01\x01\x01') return null;
  const kept = [bytes.subarray(0, 2)];
  for (let at = 2; bytes[at] > 0;) {
    const fields = bytes.indexOf(0, at) + 5;
    const end = fields + uint32At(bytes, fields - 4, false);
    if (!(fields > at + 4 && end <= bytes.length)) return null;
    if (moveEntry(latin1(bytes, at, fields - 5), viewOf(bytes.subarray(fields, end)), mover))
      kept.push(bytes.subarray(at, end));
    at = end;
  }
  return latin1Bytes(`\x01\x01${encoded(concatBytes([...kept, Uint8Array.of(0)]))}\0`.padEnd(object.length, '\0'));
}

/** The version 1.0, a count, and anchors: each has its seconds and the beats until the next, and the last the tempo. */
function movedGrid(object: Uint8Array, { change }: TimeMover): Uint8Array | null {
  const [view, count, faster] = [viewOf(object), uint32At(object, 2, false), tempoFactor(change)];
  const { pieces, ratio } = change.timeMap;
  if (object[0] !== 1 || !(6 + 8 * count <= object.length)) return null;
  if (count === 0) return object;
  // A cut within the audio shifts the beats behind it by a part of a beat, which a grid cannot state.
  if (pieces.length !== 1 || pieces[0].reversed || faster === null) return null;
  const [from, to] = [pieces[0].from / change.before.sampleRate, (pieces[0].to * ratio) / change.after.sampleRate];
  const secondsOf = (index: number): number => view.getFloat32(6 + 8 * index);
  const anchors: Uint8Array[] = [];
  for (let index = 0; index < count; index++) {
    const [isLast, beats, bpm] = [index === count - 1, view.getUint32(10 + 8 * index), view.getFloat32(10 + 8 * index)];
    const beat = isLast ? 60 / bpm : (secondsOf(index + 1) - secondsOf(index)) / beats;
    if (!(beat > 0 && beat < Infinity)) return null;
    // An anchor that is cut off moves on by whole bars, so that it stays on a downbeat.
    const skipped = BEATS_PER_BAR * Math.max(0, Math.ceil((from - secondsOf(index)) / beat / BEATS_PER_BAR - 1e-6));
    if (!isLast && skipped >= beats) continue;
    const anchor = new DataView(new ArrayBuffer(8));
    anchor.setFloat32(0, to + (secondsOf(index) + skipped * beat - from) / faster);
    if (isLast) anchor.setFloat32(4, bpm * faster);
    else anchor.setUint32(4, beats - skipped);
    anchors.push(new Uint8Array(anchor.buffer));
  }
  const moved = concatBytes([object.subarray(0, 6), ...anchors, object.subarray(6 + 8 * count)]);
  viewOf(moved).setUint32(2, anchors.length);
  return moved;
}

/** Mixed In Key's JSON, whose cues each have a `time` in milliseconds. */
function movedCuePoints(object: Uint8Array, mover: TimeMover): Uint8Array | null {
  try {
    const found = JSON.parse(latin1(fromBase64(latin1(object)))) as { cues: { time: number }[] };
    const cues = found.cues.flatMap((cue) => {
      const time = mover.move(cue.time / 1000);
      return time === null ? [] : { ...cue, time: Number((1000 * time).toFixed(3)) };
    });
    return latin1Bytes(toBase64(latin1Bytes(JSON.stringify({ ...found, cues }))));
  } catch {
    return null;
  }
}

const OBJECTS = new Map([
  ['Serato Markers2', movedMarkers],
  ['Serato BeatGrid', movedGrid],
  ['CuePoints', movedCuePoints],
]);

/** An object of an ID3 tag, by its description. */
export const movedDjObject = (description: string, object: Uint8Array, mover: TimeMover): Uint8Array | null =>
  OBJECTS.get(description)?.(object, mover) ?? null;

/** The same as the text of a tag. */
export function movedDjTag(name: string, text: string, mover: TimeMover): string | null {
  if (/^cuepoints$/i.test(name)) {
    const moved = movedCuePoints(latin1Bytes(text), mover);
    return moved && latin1(moved);
  }
  const bytes = decoded(text);
  const envelope = bytes && ENVELOPE.exec(latin1(bytes.subarray(0, 64)));
  const moved = envelope && movedDjObject(envelope[1], bytes.subarray(envelope[0].length), mover);
  return moved && encoded(concatBytes([latin1Bytes(envelope[0]), moved]));
}
