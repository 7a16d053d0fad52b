// A fingerprint is the hashes of some short stretches of audio, evenly spaced. It costs the same at any length, and
// lets us find out afterwards where another program has moved that audio.
import type { SampleReader } from '../../../shared/audio/audio-reader.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { movedPiece, pieceMap, type TimeMap } from '../../../shared/model/time-map.ts';

const MAX_PROBES = 256;
const PROBE_FRAMES = 32;
const BLOCK_SAMPLES = 1 << 18;
/** The hash is a polynomial in each of these, modulo 2^32. The first is rolled along the audio; the second confirms. */
const [ROLLING_BASE, CHECK_BASE] = [0x01000193, 0x2545f491];
const FILTER_BITS = 16;

function probeStarts(frames: number): number[] {
  const count = Math.min(MAX_PROBES, Math.floor(frames / PROBE_FRAMES));
  const step = (frames - PROBE_FRAMES) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, probe) => Math.floor(probe * step));
}

/** One whole number for each of up to `frames` frames, whatever the encoding and the order of the channels. */
async function readSums(reader: SampleReader, start: number, frames: number): Promise<Int32Array> {
  const { channels } = reader;
  const samples = new Float32Array(frames * channels);
  const sums = new Int32Array(await reader.read(start, samples));
  for (let frame = 0, at = 0; frame < sums.length; frame++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) sum += (samples[at++] * 2 ** 23) | 0;
    // The samples of a 16-bit file end in zeros, which a product would keep.
    sums[frame] = sum ^ (sum >> 13);
  }
  return sums;
}

function polynomial(sums: Int32Array, start: number, base: number): number {
  let hash = 0;
  for (let at = start; at < start + PROBE_FRAMES; at++) hash = (Math.imul(hash, base) + sums[at]) | 0;
  return hash;
}

const hashAt = (sums: Int32Array, start: number): number =>
  (polynomial(sums, start, CHECK_BASE) >>> 12) * 2 ** 32 + (polynomial(sums, start, ROLLING_BASE) >>> 0);

export async function takeFingerprint(reader: SampleReader): Promise<number[]> {
  const hashes: number[] = [];
  for (const start of probeStarts(reader.frames)) hashes.push(hashAt(await readSums(reader, start, PROBE_FRAMES), 0));
  return hashes;
}

/** Where each hash is found, if that is in one place only. Silence and a steady tone are found in many. */
async function search(
  reader: SampleReader,
  hashes: readonly number[],
  control: JobControl,
): Promise<Map<number, number>> {
  const [wanted, found] = [new Set(hashes), new Map<number, number>()];
  const filter = new Uint16Array(1 << FILTER_BITS);
  const slotOf = (hash: number): number => hash >>> (32 - FILTER_BITS);
  for (const hash of wanted) filter[slotOf(hash)]++;
  let oldestFactor = 1;
  for (let power = 0; power < PROBE_FRAMES; power++) oldestFactor = Math.imul(oldestFactor, ROLLING_BASE);
  const blockFrames = Math.ceil(BLOCK_SAMPLES / reader.channels);
  for (let start = 0; start + PROBE_FRAMES <= reader.frames; start += blockFrames) {
    throwIfCancelled(control);
    control.onProgress?.(start / reader.frames);
    const sums = await readSums(reader, start, blockFrames + PROBE_FRAMES - 1);
    let rolling = polynomial(sums, 0, ROLLING_BASE);
    for (let at = 0; at + PROBE_FRAMES <= sums.length; at++) {
      if (at > 0) {
        const leaving = Math.imul(sums[at - 1], oldestFactor);
        rolling = (Math.imul(rolling, ROLLING_BASE) + sums[at + PROBE_FRAMES - 1] - leaving) | 0;
      }
      const hash = filter[slotOf(rolling)] > 0 ? hashAt(sums, at) : -1;
      if (hash < 0 || !wanted.has(hash)) continue;
      if (!found.delete(hash)) found.set(hash, start + at);
      else if (wanted.delete(hash)) filter[slotOf(hash)]--;
    }
  }
  return found;
}

/**
 * Where the audio of a fingerprint lies in a reader's, or null if none of it does. Between two probes that have moved
 * by different amounts lies a cut, and nothing there is placed.
 */
export async function findFingerprint(
  reader: SampleReader,
  hashes: number[],
  oldFrames: number,
  control: JobControl,
): Promise<TimeMap | null> {
  const distinct = [...groupBy(hashes, (hash) => hash)].flatMap(([hash, all]) => (all.length === 1 ? hash : []));
  const found = await search(reader, distinct, control);
  const stretches: { from: number; to: number; frames: number }[] = [];
  probeStarts(oldFrames).forEach((from, probe) => {
    const [to, last] = [found.get(hashes[probe]), stretches.at(-1)];
    if (to === undefined) return;
    if (last && to - from === last.to - last.from) last.frames = from + PROBE_FRAMES - last.from;
    else if (!last || to >= last.to + last.frames) stretches.push({ from, to, frames: PROBE_FRAMES });
  });
  if (stretches.length === 0) return null;
  // The ends may have been faded, so the outer stretches reach as far as both files do.
  const [first, last] = [stretches[0], stretches[stretches.length - 1]];
  const before = Math.min(first.from, first.to);
  Object.assign(first, { from: first.from - before, to: first.to - before, frames: first.frames + before });
  last.frames = Math.min(oldFrames - last.from, reader.frames - last.to);
  return pieceMap(
    oldFrames,
    stretches.map(({ from, to, frames }) => movedPiece(from, to, frames)),
    reader.frames,
  );
}
