// A stamp says whether a file still is what it was when it was read:
//
//   v2:size:time:audio offset:audio length:digest of all but the audio:digest of some places in the audio
//
// The digests notice a tagger that edits in place and restores the time. Inode numbers and the time of the last status
// change are left out, as a new mount, a hard link or a change of permissions alters them and nothing else.
// Version 1 was `inode:size:time`. Stored edits and callers still hold such stamps.
import fs from 'node:fs';
import { MEBIBYTE } from '../../shared/limits.ts';
import { Digest } from '../../shared/text/digest.ts';
import { FileSource, type FileStamp } from './file-source.ts';
import { onFile, systemCode } from './system-errors.ts';

type AudioRange = { offset: number; byteLength: number };

const AUDIO_PROBES = 8;
const PROBE_BYTES = 512;
const BLOCK_BYTES = 1 << 16;
/** Of a longer stretch before or behind the audio, this much at each end is read. */
const MAX_END_BYTES = 16 * MEBIBYTE;

let block: Uint8Array | undefined;

function digestOf(source: FileSource, ranges: readonly (readonly [start: number, end: number])[]): string {
  const buffer = (block ??= new Uint8Array(BLOCK_BYTES));
  const digest = new Digest();
  for (const [start, end] of ranges) {
    for (let at = start; at < end; at += BLOCK_BYTES) {
      const count = onFile(source.name, () => fs.readSync(source.fd, buffer, 0, Math.min(BLOCK_BYTES, end - at), at));
      digest.add(buffer.subarray(0, count));
    }
  }
  return digest.toString();
}

function endsOf(start: number, end: number): [number, number][] {
  const middle = Math.min(end, start + MAX_END_BYTES);
  return [
    [start, middle],
    [Math.max(middle, end - MAX_END_BYTES), end],
  ];
}

function probesOf(start: number, end: number): [number, number][] {
  if (end - start <= AUDIO_PROBES * PROBE_BYTES) return [[start, end]];
  const step = (end - start - PROBE_BYTES) / (AUDIO_PROBES - 1);
  const starts = Array.from({ length: AUDIO_PROBES }, (_, probe) => start + Math.floor(probe * step));
  return starts.map((at) => [at, at + PROBE_BYTES]);
}

export function stampOf(source: FileSource, { offset, byteLength }: AudioRange): FileStamp {
  const [start, end] = [Math.min(offset, source.size), Math.min(offset + byteLength, source.size)];
  const around = digestOf(source, [...endsOf(0, start), ...endsOf(end, source.size)]);
  // Whole milliseconds, as a failed save cannot put a finer time back.
  const time = source.stats.mtimeMs;
  return ['v2', source.size, time, start, end - start, around, digestOf(source, probesOf(start, end))].join(':');
}

export const sizeOf = (stamp: FileStamp): number => Number(stamp.split(':')[1]);

/** Whether a file has a stamp's size and time. That reads nothing, and is enough for one who reads only the audio. */
export function fitsAudio({ size, stats }: FileSource, stamp: FileStamp): boolean {
  const [, stampedSize, time] = String(stamp).split(':');
  return stampedSize === String(size) && time === String(stats.mtimeMs);
}

/** Whether an open file is as it was when it was stamped. */
export function fitsStamp(source: FileSource, stamp: FileStamp): boolean {
  if (!fitsAudio(source, stamp)) return false;
  const [version, , , offset, byteLength] = stamp.split(':');
  return version !== 'v2' || stamp === stampOf(source, { offset: Number(offset), byteLength: Number(byteLength) });
}

/** Whether the file at a path is as it was when it was stamped. Null if it is gone. */
export function stampFits(path: string, stamp: FileStamp): boolean | null {
  let source: FileSource | undefined;
  try {
    source = new FileSource(path);
    return fitsStamp(source, stamp);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return null;
    throw error;
  } finally {
    source?.close();
  }
}

/** Whether two stamps show the same audio, as they do before and after an edit of the metadata. */
export function haveSameAudio(first: FileStamp, second: FileStamp): boolean {
  const [a, b] = [first.split(':'), second.split(':')];
  return a[0] === 'v2' && a[4] === b[4] && a[6] === b[6];
}
