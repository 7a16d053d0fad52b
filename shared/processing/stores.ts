// The ways in which a rendering becomes a source.
import type { AudioSource, AudioSources } from '../audio/sources.ts';
import { layoutOf } from '../dsp/kernels.ts';
import { withWorkspace } from '../dsp/workspace.ts';
import type { Warning } from '../errors.ts';
import type { ByteSink } from '../io/sink.ts';
import { MemorySource } from '../io/source.ts';
import type { JobControl } from '../job-control.ts';
import { MEBIBYTE } from '../limits.ts';
import type { AudioTrack } from '../model/audio.ts';
import { mergeFigures, type Figures } from './figures.ts';
import { renderedTrack, type RenderedParts, type Renderer, type Rendering } from './rendering.ts';

export interface RenderOutcome {
  /** For each stage. */
  figures: Figures[];
  warnings: Warning[];
}

/** Without an `outcome`, nothing has been rendered yet. */
export type RenderStore = (
  sources: AudioSources,
  rendering: Rendering,
  control: JobControl,
) => Promise<{ source: AudioSource; outcome?: RenderOutcome }>;

const WRITE_BYTES = MEBIBYTE / 4;
/** Reads that overlap, as those of a later processor do, go back into the part before. */
const KEPT_PARTS = 2;

const floatsOf = ({ format }: AudioTrack, count: number): Float32Array | Float64Array =>
  format.bitsPerSample === 32 ? new Float32Array(count) : new Float64Array(count);

/** Renders parts into their places in `track`, which lies in `sink`. */
export function writeRendered(
  renderer: Renderer,
  sources: AudioSources,
  indexes: Iterable<number>,
  { track, sink }: { track: AudioTrack; sink: ByteSink },
  control: JobControl,
): Promise<RenderedParts> {
  return withWorkspace(async (workspace) => {
    const width = track.format.bitsPerSample / 8;
    const layout = layoutOf(width, track.format);
    const capacity = WRITE_BYTES / width;
    const [doubles, buffer] = [workspace.allocate(capacity * 8), workspace.allocate(WRITE_BYTES)];
    let [first, filled] = [0, 0];
    async function flush(): Promise<void> {
      if (filled > 0) await sink.write(track.offset + first * width, workspace.bytes(buffer, filled * width));
      [first, filled] = [first + filled, 0];
    }
    async function emit(frame: number, samples: Float64Array): Promise<void> {
      if (frame * track.format.channels !== first + filled) {
        await flush();
        first = frame * track.format.channels;
      }
      for (let done = 0; done < samples.length;) {
        const some = samples.subarray(done, done + capacity - filled);
        workspace.doubles(doubles, some.length).set(some);
        workspace.kernels.encodeFloats(doubles, buffer + filled * width, some.length, layout, 1);
        done += some.length;
        if ((filled += some.length) === capacity) await flush();
      }
    }
    const rendered = await renderer.render(sources, indexes, emit, control);
    await flush();
    return rendered;
  });
}

/** The parts are put in order first, so that sums do not depend on which thread had which. */
export function outcomeOf({ stages }: Rendering, shares: readonly RenderedParts[]): RenderOutcome {
  const parts = shares.flatMap((share) => share.parts).sort((a, b) => a.index - b.index);
  return {
    figures: stages.map((_, stage) => mergeFigures(parts.map(({ figures }) => figures[stage]))),
    warnings: shares.flatMap(({ warnings }) => warnings),
  };
}

export async function renderInMemory(
  renderer: Renderer,
  sources: AudioSources,
  rendering: Rendering,
  control: JobControl,
): ReturnType<RenderStore> {
  const track = renderedTrack(sources, rendering);
  const bytes = new Uint8Array(track.byteLength);
  const sink: ByteSink = { seekable: true, write: async (offset, written) => bytes.set(written, offset) };
  function* indexes(): Generator<number> {
    for (let index = 0; index < renderer.partCount; index++) {
      yield index;
      control.onProgress?.((index + 1) / renderer.partCount);
    }
  }
  const rendered = await writeRendered(renderer, sources, indexes(), { track, sink }, control);
  return { source: { track, bytes: new MemorySource(bytes) }, outcome: outcomeOf(rendering, [rendered]) };
}

/** A source that renders only the parts that are read. It differs from a whole rendering only by what a warm-up leaves. */
export function lazySource(open: () => Promise<Renderer>, sources: AudioSources, rendering: Rendering): AudioSource {
  const track = renderedTrack(sources, rendering);
  const { channels, bitsPerSample } = track.format;
  const frameBytes = (channels * bitsPerSample) / 8;
  let renderer: Renderer | undefined;
  let kept: { index: number; start: number; bytes: Uint8Array }[] = [];

  async function partHolding(offset: number): Promise<(typeof kept)[number]> {
    renderer ??= await open();
    const index = renderer.partAt(Math.floor(offset / frameBytes));
    const known = kept.find((part) => part.index === index);
    if (known) return known;
    const { start, end } = renderer.part(index);
    const floats = floatsOf(track, (end - start) * channels);
    await renderer.render(sources, [index], (frame, samples) => floats.set(samples, (frame - start) * channels));
    kept = [{ index, start: start * frameBytes, bytes: new Uint8Array(floats.buffer) }, ...kept].slice(0, KEPT_PARTS);
    return kept[0];
  }

  async function read(offset: number, target: Uint8Array): Promise<number> {
    const end = Math.min(track.byteLength, offset + target.length);
    for (let at = offset; at < end;) {
      const { start, bytes } = await partHolding(at);
      const some = bytes.subarray(at - start, end - start);
      target.set(some, at - offset);
      at += some.length;
    }
    return Math.max(0, end - offset);
  }
  return { track, bytes: { seekable: true, size: track.byteLength, read } };
}
