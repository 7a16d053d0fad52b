import { availableParallelism } from 'node:os';
import { mixChannels, mixFrames, type Recipe } from '../../shared/audio/recipe.ts';
import type { AudioSource } from '../../shared/audio/sources.ts';
import { isDivisible, writeSamples, type WrittenSamples } from '../../shared/audio/write-samples.ts';
import type { PackingTask } from '../../shared/codecs/packer.ts';
import { bytesForFrames } from '../../shared/codecs/table.ts';
import type { Md5Check } from '../../shared/export/damage.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import type { WrittenPacking } from '../../shared/model/audio.ts';
import type { Descriptor } from '../files/descriptor.ts';
import { builtScript } from '../package-files.ts';
import { shareSources } from './shared-sources.ts';
import { WorkerPool } from './worker-pool.ts';
import { partCountOf, withdrawParts, writeShare, type SHARE_JOBS, type SharedWork } from './write-audio-share.ts';

const PART_BYTES = 4 * MEBIBYTE;
/** Each part begins by filling the resampler's blocks anew, so it must be many blocks long. */
const MIN_RESAMPLED_PART_FRAMES = 1 << 17;
/** A thread takes about as long to start as it takes to copy this much. */
const BYTES_WORTH_A_THREAD = 64 * MEBIBYTE;
/** How much slower than a copy resampling is, roughly. */
const RESAMPLING_COST = 6;
/** The same for unpacking FLAC. */
const UNPACKING_COST = 4;
/** The same for packing, with the codecs that threads can share. */
const PACKING_COSTS: Partial<Record<WrittenPacking, number>> = { flac: 8, mp3: 26 };
/** These two keep the process under 200 MB: a thread takes about 15 MB, and a resampler grows with its channels. */
const MAX_THREADS = 6;
const MAX_RESAMPLED_CHANNELS = 128;
/** The MD5 is one thread's work, and more than these would only wait for it. */
const MAX_PACKING_THREADS = 4;

type FileSink = ByteSink & Partial<Descriptor>;
type ThreadControl = JobControl & {
  /** The most threads to use, this one included. By default, one a core. */
  threads?: number;
  /** What these find joins the warnings. */
  checks?: readonly Md5Check[];
};

type Sources = readonly (AudioSource | undefined)[];

/** Of the input or the output, whichever is larger. */
function bytesMoved(sources: Sources, recipe: Recipe): number {
  let input = 0;
  for (const { frames, layers } of recipe.list.clips) {
    for (const { source } of layers) {
      const format = source === null ? undefined : sources[source]?.track.format;
      if (format) input += bytesForFrames(format, frames);
    }
  }
  return Math.max(input, bytesForFrames(recipe.target, mixFrames(recipe)));
}

const needsResampler = ({ resample, list }: Recipe): boolean =>
  resample !== null || list.clips.some(({ layers }) => layers.some(({ sampleRate }) => sampleRate !== list.sampleRate));

function threadsFor(sources: Sources, recipe: Recipe, wanted: number | undefined): number {
  const unpacks = sources.some((source) => source?.track.packing);
  const cost = recipe.resample ? RESAMPLING_COST : unpacks ? UNPACKING_COST : 1;
  const worthwhile = (bytesMoved(sources, recipe) * cost) / BYTES_WORTH_A_THREAD;
  if (worthwhile < 2 || !isDivisible(sources, recipe)) return 1;
  const fitting = needsResampler(recipe) ? MAX_RESAMPLED_CHANNELS / mixChannels(recipe) : Infinity;
  return Math.floor(Math.min(wanted ?? availableParallelism(), worthwhile, fitting, MAX_THREADS));
}

function divide(sources: Sources, recipe: Recipe, sinkOffset: number): SharedWork {
  const frames = Math.ceil((mixFrames(recipe) * PART_BYTES) / bytesMoved(sources, recipe));
  const partFrames = Math.max(frames, needsResampler(recipe) ? MIN_RESAMPLED_PART_FRAMES : 1);
  const doneParts = new Uint8Array(new SharedArrayBuffer(partCountOf({ recipe, partFrames })));
  return { recipe, sinkOffset, partFrames, nextPart: new Int32Array(new SharedArrayBuffer(4)), doneParts };
}

/** This thread makes the PCM and writes, and others pack it. */
async function writePacked(
  sources: Sources,
  recipe: Recipe,
  sink: ByteSink,
  sinkOffset: number,
  control: ThreadControl,
): Promise<WrittenSamples> {
  const cost = PACKING_COSTS[recipe.packing!.codec] ?? 0;
  const worthwhile = (bytesForFrames(recipe.target, mixFrames(recipe)) * cost) / BYTES_WORTH_A_THREAD;
  const count = Math.floor(Math.min(control.threads ?? availableParallelism(), worthwhile, MAX_PACKING_THREADS));
  if (count < 2) return writeSamples(sources, recipe, sink, sinkOffset, control);
  const pool = new WorkerPool<typeof SHARE_JOBS>(builtScript('write-audio-worker'), count);
  const run = (task: PackingTask): Promise<unknown> => pool.run('runPackingTask', task);
  try {
    const { signal, onProgress } = control;
    return await writeSamples(sources, recipe, sink, sinkOffset, {
      signal,
      onProgress,
      packingThreads: { count, run },
    });
  } finally {
    void pool.close();
  }
}

/** Most sources state no MD5, and need none of its code. */
async function verifying(
  sources: Sources,
  control: ThreadControl,
  write: (sources: Sources) => Promise<WrittenSamples>,
): Promise<WrittenSamples> {
  const { checks = [] } = control;
  if (checks.length === 0) return write(sources);
  const [{ writeVerifying }, { hashHere }] = await Promise.all([
    import('../../shared/export/verify.ts'),
    import('./measuring/hashers.ts'),
  ]);
  return writeVerifying({ sources, checks }, write, hashHere, control);
}

/**
 * Writes what `writeSamples` would, over several threads where the sink is a file and that pays. Once this settles,
 * in whatever way, no thread is still writing.
 */
export async function writeAudio(
  sources: Sources,
  recipe: Recipe,
  sink: FileSink,
  sinkOffset: number,
  control: ThreadControl,
): Promise<WrittenSamples> {
  if (recipe.packing)
    return verifying(sources, control, (read) => writePacked(read, recipe, sink, sinkOffset, control));
  const { fd, name = 'the output' } = sink;
  const threads = sink.seekable ? threadsFor(sources, recipe, control.threads) : 1;
  const work = threads > 1 ? divide(sources, recipe, sinkOffset) : null;
  const files = work && shareSources(sources);
  if (fd === undefined || !files || partCountOf(work) < 2)
    return verifying(sources, control, (read) => writeSamples(read, recipe, sink, sinkOffset, control));

  const checks = control.checks?.length
    ? (await import('./write-audio-checks.ts')).sharedChecks(control.checks, sink, work, control)
    : null;
  const input = { sources: files, sink: { fd, name }, work };
  const pool = new WorkerPool<typeof SHARE_JOBS>(builtScript('write-audio-worker'), threads - 1);
  const shares = Array.from({ length: threads - 1 }, () => pool.run('writeShare', input, { signal: control.signal }));
  // A thread that dies cannot stop the others itself.
  for (const share of shares) share.catch(() => withdrawParts(work));
  const outcomes = await Promise.allSettled([
    writeShare(sources, sink, work, { ...control, beforePart: checks?.catchUp }),
    ...shares,
  ]);
  void pool.close();

  const written: WrittenSamples = { byteCount: 0, clippedSamples: 0, clippedPeak: 0, warnings: [] };
  for (const outcome of outcomes) {
    if (outcome.status === 'rejected') throw outcome.reason;
    written.byteCount += outcome.value.byteCount;
    written.clippedSamples += outcome.value.clippedSamples;
    written.clippedPeak = Math.max(written.clippedPeak, outcome.value.clippedPeak);
    written.warnings.push(...outcome.value.warnings);
  }
  if (checks) written.warnings.push(...(await checks.finish()));
  control.onProgress?.(1);
  return written;
}
