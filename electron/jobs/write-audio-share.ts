// One thread's share of a long rendering. Threads take the next part as they come free, so none waits for another.
import { renderParts, type FrameRange } from '../../shared/dsp/render.ts';
import { renderedFrames, type Rendering, type RenderResult } from '../../shared/dsp/rendering.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { ByteSource } from '../../shared/io/source.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { readAt, writeAt, type Descriptor } from '../files/descriptor.ts';

export interface SharedWork {
  rendering: Rendering;
  sinkOffset: number;
  partFrames: number;
  /** Shared memory that holds the number of the next part. */
  nextPart: Int32Array;
}

export const partCountOf = ({ rendering, partFrames }: SharedWork): number =>
  Math.ceil(renderedFrames(rendering) / partFrames);

/** Leaves nothing for any thread to take. */
export const withdrawParts = (work: SharedWork): void => void Atomics.store(work.nextPart, 0, partCountOf(work));

function* takeParts(work: SharedWork, onProgress: JobControl['onProgress']): Generator<FrameRange> {
  const { rendering, partFrames, nextPart } = work;
  const count = partCountOf(work);
  for (let part; (part = Atomics.add(nextPart, 0, 1)) < count;) {
    onProgress?.(part / count);
    yield { start: part * partFrames, end: Math.min((part + 1) * partFrames, renderedFrames(rendering)) };
  }
}

export async function writeShare(
  source: ByteSource,
  sink: ByteSink,
  work: SharedWork,
  { signal, onProgress }: JobControl,
): Promise<RenderResult> {
  try {
    return await renderParts(source, work.rendering, sink, work.sinkOffset, takeParts(work, onProgress), { signal });
  } finally {
    withdrawParts(work);
  }
}

interface ShareInput {
  source: Descriptor & { size: number };
  sink: Descriptor;
  work: SharedWork;
}

/** What write-audio-worker.ts serves. */
export const SHARE_JOBS = {
  writeShare: ({ source, sink, work }: ShareInput, control: JobControl): Promise<RenderResult> =>
    writeShare(
      { seekable: true, size: source.size, read: (offset, target) => readAt(source, offset, target) },
      { seekable: true, write: (offset, bytes) => writeAt(sink, offset, bytes) },
      work,
      control,
    ),
};
