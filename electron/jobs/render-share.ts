// One thread's share of a rendering. Threads take the next part as they come free.
import type { AudioSources } from '../../shared/audio/sources.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { AudioTrack } from '../../shared/model/audio.ts';
import type { RenderedParts, Rendering } from '../../shared/processing/rendering.ts';
import { writeRendered } from '../../shared/processing/stores.ts';
import { openRenderer } from '../../shared/steps/runner/renderers.ts';
import { writeAt, type Descriptor } from '../files/descriptor.ts';

export interface RenderWork {
  rendering: Rendering;
  track: AudioTrack;
  file: Descriptor;
  /** Shared memory that holds the number of the next part. */
  nextPart: Int32Array;
}

export async function renderShare(
  sources: AudioSources,
  { rendering, track, file, nextPart }: RenderWork,
  { signal, onProgress }: JobControl,
): Promise<RenderedParts> {
  const renderer = await openRenderer(rendering);
  function* takeParts(): Generator<number> {
    for (let part; (part = Atomics.add(nextPart, 0, 1)) < renderer.partCount;) {
      onProgress?.(part / renderer.partCount);
      yield part;
    }
  }
  const sink = { seekable: true, write: (offset: number, bytes: Uint8Array) => writeAt(file, offset, bytes) };
  try {
    return await writeRendered(renderer, sources, takeParts(), { track, sink }, { signal });
  } finally {
    // After a failure, the other threads stop too.
    Atomics.store(nextPart, 0, renderer.partCount);
  }
}
