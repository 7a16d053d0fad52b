import { availableParallelism } from 'node:os';
import { bytesForFrames } from '../../shared/codecs/table.ts';
import { isDivisible, renderAudio } from '../../shared/dsp/render.ts';
import { renderedFrames, type Rendering, type RenderResult } from '../../shared/dsp/rendering.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { ByteRange } from '../../shared/io/source.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import type { AudioFormat } from '../../shared/model/audio.ts';
import type { Descriptor } from '../files/descriptor.ts';
import type { FileSource } from '../files/file-source.ts';
import { builtScript } from '../package-files.ts';
import { WorkerPool } from './worker-pool.ts';
import { partCountOf, withdrawParts, writeShare, type SHARE_JOBS, type SharedWork } from './write-audio-share.ts';

const PART_BYTES = 4 * MEBIBYTE;
/** Each part begins by filling the resampler's blocks anew, so it must be many blocks long. */
const LEAST_RESAMPLED_PART_FRAMES = 1 << 17;
/** A thread takes about as long to start as it takes to copy this much. */
const BYTES_WORTH_A_THREAD = 64 * MEBIBYTE;
/** How much slower than a copy resampling is, roughly. */
const RESAMPLING_COST = 6;
/** These two keep the process under 200 MB: a thread takes about 15 MB, and a resampler grows with its channels. */
const MOST_THREADS = 6;
const MOST_RESAMPLED_CHANNELS = 128;

type FileSink = ByteSink & Partial<Descriptor>;
type ThreadControl = JobControl & {
  /** The most threads to use, this one included. By default, one a core. */
  threads?: number;
};

/** Of the input or the output, whichever is larger. */
function bytesMoved(rendering: Rendering): number {
  const { track, target, startFrame, endFrame } = rendering;
  return Math.max(
    bytesForFrames(track.format, endFrame - startFrame),
    bytesForFrames(target, renderedFrames(rendering)),
  );
}

function threadsFor(rendering: Rendering, wanted: number | undefined): number {
  const { track, target, resample } = rendering;
  const worthwhile = (bytesMoved(rendering) * (resample ? RESAMPLING_COST : 1)) / BYTES_WORTH_A_THREAD;
  if (worthwhile < 2 || !isDivisible(rendering)) return 1;
  const fitting = resample ? MOST_RESAMPLED_CHANNELS / Math.min(track.format.channels, target.channels) : Infinity;
  return Math.floor(Math.min(wanted ?? availableParallelism(), worthwhile, fitting, MOST_THREADS));
}

function divide(rendering: Rendering, sinkOffset: number): SharedWork {
  const frames = Math.ceil((renderedFrames(rendering) * PART_BYTES) / bytesMoved(rendering));
  const partFrames = Math.max(frames, rendering.resample ? LEAST_RESAMPLED_PART_FRAMES : 1);
  return { rendering, sinkOffset, partFrames, nextPart: new Int32Array(new SharedArrayBuffer(4)) };
}

/**
 * Writes what `renderAudio` would, over several threads where the sink is a file and that pays. Once this settles,
 * in whatever way, no thread is still writing.
 */
export async function writeAudio(
  source: FileSource,
  rendering: Rendering,
  sink: FileSink,
  sinkOffset: number,
  control: ThreadControl,
): Promise<RenderResult> {
  const { fd, name = 'the output' } = sink;
  const threads = sink.seekable ? threadsFor(rendering, control.threads) : 1;
  const work = threads > 1 ? divide(rendering, sinkOffset) : null;
  if (fd === undefined || !work || partCountOf(work) < 2)
    return renderAudio(source, rendering, sink, sinkOffset, control);

  const input = { source: { fd: source.fd, name: source.name, size: source.size }, sink: { fd, name }, work };
  const pool = new WorkerPool<typeof SHARE_JOBS>(builtScript('write-audio-worker'), threads - 1);
  const shares = Array.from({ length: threads - 1 }, () => pool.run('writeShare', input, { signal: control.signal }));
  // A thread that dies cannot stop the others itself.
  for (const share of shares) share.catch(() => withdrawParts(work));
  const outcomes = await Promise.allSettled([writeShare(source, sink, work, control), ...shares]);
  void pool.close();

  let clippedSamples = 0;
  for (const outcome of outcomes) {
    if (outcome.status === 'rejected') throw outcome.reason;
    clippedSamples += outcome.value.clippedSamples;
  }
  control.onProgress?.(1);
  return { clippedSamples };
}

/** Any bytes, seen as audio that needs no change. */
const BYTES: AudioFormat = {
  encoding: 'pcm8',
  sampleRate: 1,
  channels: 1,
  bitsPerSample: 8,
  littleEndian: false,
  unsigned: false,
};

/** Copies audio that stays as it is. */
export async function copyAudio(
  source: FileSource,
  { offset, length }: ByteRange,
  sink: FileSink,
  sinkOffset: number,
  control: ThreadControl,
): Promise<void> {
  const track = { format: BYTES, frames: length, offset, byteLength: length };
  const rendering = { track, target: BYTES, startFrame: 0, endFrame: length, resample: null, gain: 1, dither: false };
  await writeAudio(source, rendering, sink, sinkOffset, control);
}
