// Another program has changed a tab's file. These jobs find out what has become of its audio.
import { readBytes } from '../../../shared/io/source.ts';
import { fromJson, type DiskChange, type Json, type Timing } from '../../../shared/ipc.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import type { SampleReader } from '../../../shared/audio/audio-reader.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { timeReferenceOf } from '../../../shared/model/parts/timecode.ts';
import { sameValue } from '../../../shared/model/same-value.ts';
import { identityMap, movedPiece, pieceMap, withRate, type TimeMap } from '../../../shared/model/time-map.ts';
import { FileSource, type FileStamp } from '../../files/file-source.ts';
import { haveSameAudio } from '../../files/stamp.ts';
import { findFingerprint, takeFingerprint } from './fingerprint.ts';
import { withAudio, type SourceFile } from './open-audio.ts';

/** Resampling rounds positions and lengths. */
const MAX_ROUNDING_FRAMES = 2;

interface Versions {
  before: {
    stamp: FileStamp;
    timing: Timing;
    metadata: Json<Metadata> | null;
    fingerprint: number[] | null;
    /** Where the old audio can still be read, if it can. */
    file: SourceFile | null;
  };
  now: SourceFile & { metadata: Json<Metadata> };
}

/** Null for audio that cannot be read. */
const reading = <T>(file: SourceFile, work: (reader: SampleReader) => Promise<T>): Promise<T | null> =>
  withAudio({ list: wholeSource(file.track), sources: { 0: file } }, work).catch(() => null);

const fingerprintAudio = (file: SourceFile): Promise<number[] | null> => reading(file, takeFingerprint);

async function haveSameBytes(first: SourceFile, second: SourceFile): Promise<boolean> {
  const { byteLength, format } = first.track;
  if (byteLength !== second.track.byteLength || !sameValue(format, second.track.format)) return false;
  const opened: FileSource[] = [];
  try {
    for (const { path } of [first, second]) opened.push(new FileSource(path));
    for (let at = 0; at < byteLength; at += MEBIBYTE) {
      const count = Math.min(MEBIBYTE, byteLength - at);
      const ours = await readBytes(opened[0], first.track.offset + at, count);
      if (Buffer.compare(ours, await readBytes(opened[1], second.track.offset + at, count)) !== 0) return false;
    }
    return true;
  } finally {
    for (const file of opened) file.close();
  }
}

async function isSameAudio({ before, now }: Versions): Promise<boolean> {
  const { frames, sampleRate } = before.timing;
  if (frames !== now.track.frames || sampleRate !== now.track.format.sampleRate) return false;
  if (before.stamp === now.stamp) return true;
  if (before.file) return haveSameBytes(before.file, now);
  if (!haveSameAudio(before.stamp, now.stamp)) return false;
  return before.fingerprint === null || sameValue(before.fingerprint, await fingerprintAudio(now));
}

/** By how many old frames each marker has moved whose name both versions have once. */
function markerShifts(before: Metadata, now: Metadata, ratio: number): number[] {
  const [old, fresh] = [before, now].map(({ markers }) => groupBy(markers, ({ name }) => name));
  return [...old].flatMap(([name, [marker, twin]]) => {
    const found = fresh.get(name) ?? [];
    return name && !twin && found.length === 1 ? found[0].position / ratio - marker.position : [];
  });
}

/** For samples that have changed: what the lengths, the markers and the time reference agree on. */
function mapByMetadata({ before, now }: Versions): TimeMap | null {
  const [oldFrames, { frames, format }] = [before.timing.frames, now.track];
  // With as many frames as before, another rate is only another label.
  const ratio = frames === oldFrames ? 1 : format.sampleRate / before.timing.sampleRate;
  if (!(ratio > 0 && Number.isFinite(ratio))) return null;
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= MAX_ROUNDING_FRAMES / Math.min(1, ratio);
  const [old, fresh] = [before.metadata && fromJson(before.metadata), fromJson(now.metadata)];
  const shifts = old ? markerShifts(old, fresh, ratio) : [];
  const length = Math.round(frames / ratio);
  if (isNear(length, oldFrames)) {
    const staysPut = shifts.length === 0 || shifts.some((shift) => isNear(shift, 0));
    return staysPut ? withRate(identityMap(oldFrames), ratio, frames) : null;
  }
  if (old && timeReferenceOf(fresh) > 0) shifts.unshift(timeReferenceOf(old) - timeReferenceOf(fresh) / ratio);
  if (shifts.length === 0 || !shifts.every((shift) => isNear(shift, shifts[0]))) return null;
  const shift = Math.round(shifts[0]);
  const [from, to] = [Math.max(0, -shift), Math.max(0, shift)];
  const kept = Math.min(oldFrames - from, length - to);
  // Only a trim or a padding, where the one lies wholly in the other.
  if (!isNear(kept, Math.min(oldFrames, length))) return null;
  return withRate(pieceMap(oldFrames, [movedPiece(from, to, kept)], length), ratio, frames);
}

async function compareAudio(versions: Versions, control: JobControl = {}): Promise<Omit<DiskChange, 'before'>> {
  const { before, now } = versions;
  const { frames, sampleRate } = before.timing;
  if (await isSameAudio(versions)) return { sameAudio: true, timeMap: identityMap(frames) };
  const hashes = before.fingerprint ?? (before.file && (await fingerprintAudio(before.file)));
  const canSearch = hashes && sampleRate === now.track.format.sampleRate;
  const found = canSearch ? await reading(now, (reader) => findFingerprint(reader, hashes, frames, control)) : null;
  throwIfCancelled(control);
  return { sameAudio: false, timeMap: found ?? mapByMetadata(versions) };
}

export const changedFileJobs = { fingerprintAudio, compareAudio };
