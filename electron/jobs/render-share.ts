// One thread's share of a rendering. Threads take the next run of parts as they come free.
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
  threads: number;
  /** Shared memory that holds the number of the next part to take. */
  nextPart: Int32Array;
  /** Shared memory that counts the parts begun. It is set to the count of all to stop every thread. */
  begunParts: Int32Array;
}

export async function renderShare(
  sources: AudioSources,
  { rendering, track, file, threads, nextPart, begunParts }: RenderWork,
  { signal, onProgress }: JobControl,
): Promise<RenderedParts> {
  const renderer = await openRenderer(rendering);
  const { partCount } = renderer;
  // A processor such as the vocoder must catch up on the parts that it skips, so runs are long. They shrink toward the
  // end, so that all threads finish together.
  function* takeParts(): Generator<number> {
    for (;;) {
      const length = Math.max(1, Math.floor((partCount - Atomics.load(nextPart, 0)) / (threads + 1)));
      const first = Atomics.add(nextPart, 0, length);
      if (first >= partCount) return;
      for (let part = first; part < Math.min(first + length, partCount); part++) {
        const begun = Atomics.add(begunParts, 0, 1);
        if (begun >= partCount) return;
        onProgress?.(begun / partCount);
        yield part;
      }
    }
  }
  const sink = { seekable: true, write: (offset: number, bytes: Uint8Array) => writeAt(file, offset, bytes) };
  try {
    return await writeRendered(renderer, sources, takeParts(), { track, sink }, { signal });
  } catch (error) {
    Atomics.store(begunParts, 0, partCount);
    throw error;
  }
}
