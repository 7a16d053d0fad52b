// One thread's share of a long file. Threads take the next part as they come free, so none waits for another.
import { mixFrames, type Recipe } from '../../shared/audio/recipe.ts';
import type { AudioSources } from '../../shared/audio/sources.ts';
import { writeParts, type WrittenSamples } from '../../shared/audio/write-samples.ts';
import { runPackingTask } from '../../shared/codecs/packing.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { FrameRange } from '../../shared/model/time-map.ts';
import type { RenderedParts } from '../../shared/processing/rendering.ts';
import { writeAt, type Descriptor } from '../files/descriptor.ts';
import type { RenderWork } from './render-share.ts';
import { openSharedSources, type SharedSource } from './shared-sources.ts';

export interface SharedWork {
  recipe: Recipe;
  sinkOffset: number;
  partFrames: number;
  /** Shared memory that holds the number of the next part. */
  nextPart: Int32Array;
  /** Shared memory that holds 1 for each part that is written. */
  doneParts: Uint8Array;
}

export const partCountOf = ({ recipe, partFrames }: Pick<SharedWork, 'recipe' | 'partFrames'>): number =>
  Math.ceil(mixFrames(recipe) / partFrames);

/** Leaves nothing for any thread to take. */
export const withdrawParts = (work: SharedWork): void => void Atomics.store(work.nextPart, 0, partCountOf(work));

/** Where the output ends that is written without a gap. It is known to be so up to the part that starts at `from`. */
export function framesWritten({ recipe, partFrames, doneParts }: SharedWork, from: number): number {
  let part = Math.ceil(from / partFrames);
  while (part < doneParts.length && Atomics.load(doneParts, part) === 1) part++;
  return Math.min(part * partFrames, mixFrames(recipe));
}

type ShareControl = JobControl & { beforePart?: () => Promise<void> };

async function* takeParts(work: SharedWork, { onProgress, beforePart }: ShareControl): AsyncGenerator<FrameRange> {
  const { recipe, partFrames, nextPart } = work;
  const count = partCountOf(work);
  for (;;) {
    await beforePart?.();
    const part = Atomics.add(nextPart, 0, 1);
    if (part >= count) return;
    onProgress?.(part / count);
    yield { start: part * partFrames, end: Math.min((part + 1) * partFrames, mixFrames(recipe)) };
    Atomics.store(work.doneParts, part, 1);
  }
}

export async function writeShare(
  sources: AudioSources,
  sink: ByteSink,
  work: SharedWork,
  control: ShareControl,
): Promise<WrittenSamples> {
  try {
    return await writeParts(sources, work.recipe, sink, work.sinkOffset, takeParts(work, control), {
      signal: control.signal,
    });
  } finally {
    withdrawParts(work);
  }
}

interface ShareInput {
  sources: (SharedSource | undefined)[];
  sink: Descriptor;
  work: SharedWork;
}

/** What write-audio-worker.ts serves. */
export const SHARE_JOBS = {
  runPackingTask,
  async renderShare(
    { sources, work }: { sources: ShareInput['sources']; work: RenderWork },
    control: JobControl,
  ): Promise<RenderedParts> {
    return (await import('./render-share.ts')).renderShare(openSharedSources(sources), work, control);
  },
  writeShare: ({ sources, sink, work }: ShareInput, control: JobControl): Promise<WrittenSamples> =>
    writeShare(
      openSharedSources(sources),
      { seekable: true, write: (offset, bytes) => writeAt(sink, offset, bytes) },
      work,
      control,
    ),
};
