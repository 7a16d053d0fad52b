// Follows a recipe, and writes the bytes that it gives.
import type { PackedAudio, PackingThreads } from '../codecs/packer.ts';
import { createPacker } from '../codecs/packing.ts';
import { bytesForFrames, codecOf } from '../codecs/table.ts';
import { TrackEncoder } from '../codecs/track-encoder.ts';
import { layoutOf } from '../dsp/kernels.ts';
import { withWorkspace, type Workspace } from '../dsp/workspace.ts';
import type { Warning } from '../errors.ts';
import type { ByteSink } from '../io/sink.ts';
import type { JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';
import { listSources } from '../model/edit-list.ts';
import type { FrameRange } from '../model/time-map.ts';
import { createConversion, pcmFor, type Conversion, type Section } from './conversion.ts';
import { keptBlocks } from './kept-blocks.ts';
import { clipAt } from './list-signal.ts';
import { mixFrames, MixProgress, mixSignal, type Recipe } from './recipe.ts';
import { BLOCK_BYTES } from './source-signal.ts';
import { sampleWidth, SourceReader, type AudioSources } from './sources.ts';
import { resamples } from './treatment.ts';

export interface WrittenSamples {
  byteCount: number;
  clippedSamples: number;
  /** The greatest finite sample among those that clipped. It is 1 or less if there is none. */
  clippedPeak: number;
  /** What was wrong with the sources' audio. */
  warnings: Warning[];
  packed?: PackedAudio;
}

/** Whether a format's blocks decode without those before them. */
const isStateless = (format: AudioFormat): boolean => !codecOf(format).createDecoder(format).clone;

export const storesFramesAlone = (format: AudioFormat): boolean =>
  codecOf(format).block(format).frames === 1 && isStateless(format);

/** Whether parts of the output can be made apart, in any order. */
export function isDivisible(sources: AudioSources, { list, target, packing }: Recipe): boolean {
  if (packing) return false;
  const reader = new SourceReader(sources);
  return storesFramesAlone(target) && listSources(list).every((source) => isStateless(reader.track(source).format));
}

/** Hands PCM to a codec that works in blocks. Results are valid until the next call. */
function blockEncoder(
  workspace: Workspace,
  target: AudioFormat,
): { push(pcm: Uint8Array): Uint8Array; finish(): Uint8Array } {
  const encoder = new TrackEncoder(target);
  const pcm = pcmFor(target);
  const width = sampleWidth(pcm);
  const doubles = workspace.allocate((BLOCK_BYTES / width + target.channels) * 8);
  return {
    push({ byteOffset, length }) {
      workspace.kernels.decodeIntegers(byteOffset, doubles, length / width, layoutOf(width, pcm));
      return encoder.push(workspace.doubles(doubles, length / width));
    },
    finish: () => encoder.finish(),
  };
}

/** Writes parts of the output, each in its place. Unless the recipe `isDivisible`, the one part must be all of it. */
export function writeParts(
  sources: AudioSources,
  recipe: Recipe,
  sink: ByteSink,
  sinkOffset: number,
  parts: Iterable<FrameRange> | AsyncIterable<FrameRange>,
  control: JobControl,
): Promise<WrittenSamples> {
  return withWorkspace(async (workspace) => {
    const { list, target } = recipe;
    const tools = { workspace, sources: new SourceReader(sources) };
    const progress = new MixProgress(recipe, control);
    const encoder = storesFramesAlone(target) ? null : blockEncoder(workspace, target);
    const stored = encoder ? pcmFor(target) : target;
    const frameBytes = bytesForFrames(stored, 1);
    const written: WrittenSamples = {
      byteCount: 0,
      clippedSamples: 0,
      clippedPeak: 0,
      warnings: tools.sources.warnings,
    };
    const onClip = (peak: number): void => void (written.clippedPeak = Math.max(written.clippedPeak, peak));
    const job = { ...tools, recipe, stored, progress, onClip, signal: mixSignal(tools, recipe, progress) };
    let current: (Section & { built: Conversion; giveBack(): void }) | undefined;
    let offset = sinkOffset;

    function sectionAt(frame: number): Section & { built: Conversion } {
      if (current && frame >= current.start && frame < current.end) return current;
      const section: Section = resamples(recipe) ? { clip: null, start: 0, end: Infinity } : clipAt(list, frame);
      current?.giveBack();
      return (current = { ...section, ...workspace.borrow(() => createConversion(job, section)) });
    }

    const kept = keptBlocks(sources, recipe).reverse();

    /** Lays the source's own blocks over those that were coded anew. */
    async function restoreBlocks(bytes: Uint8Array): Promise<void> {
      const [start, end] = [written.byteCount, written.byteCount + bytes.length];
      for (let run; (run = kept.at(-1)) && run.start < end; kept.pop()) {
        const from = Math.max(start, run.start);
        await tools.sources.readBytes(
          run.source,
          run.from + from - run.start,
          bytes.subarray(from - start, run.end - start),
        );
        if (run.end > end) return;
      }
    }

    async function write(bytes: Uint8Array): Promise<void> {
      if (kept.length > 0) await restoreBlocks(bytes);
      if (bytes.length > 0) await sink.write(offset, bytes);
      offset += bytes.length;
      written.byteCount += bytes.length;
    }

    // V8 optimises a loop sooner the longer its body is, which here costs more than it saves. So this one is kept short.
    async function writeBlocks(
      { blockFrames, output, convert }: Conversion,
      start: number,
      end: number,
    ): Promise<void> {
      for (let frame = start; frame < end; frame += blockFrames) {
        const count = Math.min(blockFrames, end - frame);
        progress.reached('output', frame);
        written.clippedSamples += await convert(frame, count);
        if (recipe.stopsAtClipping && written.clippedPeak > 1) continue;
        const bytes = workspace.bytes(output, count * frameBytes);
        await write(encoder ? encoder.push(bytes) : bytes);
      }
    }

    for await (const { start, end } of parts) {
      offset = sinkOffset + bytesForFrames(target, start);
      for (let frame = start; frame < end;) {
        const section = sectionAt(frame);
        const stop = Math.min(section.end, end);
        await writeBlocks(section.built, frame, stop);
        frame = stop;
      }
      if (encoder) await write(encoder.finish());
    }
    return written;
  });
}

/** Writes the whole output, in order; only packing may use other threads. A source that is shorter than its track is an error. */
export async function writeSamples(
  sources: AudioSources,
  recipe: Recipe,
  sink: ByteSink,
  sinkOffset: number,
  control: JobControl & { packingThreads?: PackingThreads } = {},
): Promise<WrittenSamples> {
  let offset = sinkOffset;
  const append = (bytes: Uint8Array): Promise<void> => sink.write((offset += bytes.length) - bytes.length, bytes);
  const packer = recipe.packing && (await createPacker(recipe.packing, recipe.target, append, control.packingThreads));
  try {
    const target: ByteSink = packer ? { seekable: false, write: (_, pcm) => packer.push(pcm) } : sink;
    const written = await writeParts(
      sources,
      recipe,
      target,
      sinkOffset,
      [{ start: 0, end: mixFrames(recipe) }],
      control,
    );
    const packed = await packer?.finish();
    control.onProgress?.(1);
    return packed ? { ...written, byteCount: packed.byteCount, packed } : written;
  } finally {
    packer?.close();
  }
}
