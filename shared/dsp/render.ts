import { bytesForFrames, codecOf } from '../codecs/table.ts';
import { TrackEncoder } from '../codecs/track-encoder.ts';
import type { ByteSink } from '../io/sink.ts';
import type { ByteSource } from '../io/source.ts';
import type { JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';
import { blockFramesOf, createConversion, keepsSamples } from './conversion.ts';
import { layoutOf } from './kernels.ts';
import { renderedFrames, type Rendering, type RenderResult } from './rendering.ts';
import { TrackInput } from './track-input.ts';
import { withWorkspace, type Workspace } from './workspace.ts';

const PEAK_BLOCK_SAMPLES = 1 << 12;

/** Frames of the output. The end is exclusive. */
export interface FrameRange {
  start: number;
  end: number;
}

/** Whether a format's blocks decode without those before them. */
const isStateless = (format: AudioFormat): boolean => !codecOf(format).createDecoder(format).clone;

const storesFramesAlone = (format: AudioFormat): boolean =>
  codecOf(format).block(format).frames === 1 && isStateless(format);

/** Whether parts of the output can be made apart, in any order. */
export const isDivisible = ({ track, target }: Rendering): boolean =>
  isStateless(track.format) && storesFramesAlone(target);

/** Makes the output's bytes, which are valid until the next call, and counts what it clips. */
interface Renderer extends RenderResult {
  render(start: number, count: number): Promise<Uint8Array>;
  finish?(): Uint8Array;
}

/** For audio that is only trimmed. Encoding it anew would turn mu-law's negative zero into the other one. */
function copyingRenderer(workspace: Workspace, input: TrackInput, rendering: Rendering): Renderer {
  const frameBytes = bytesForFrames(rendering.target, 1);
  const block = workspace.allocate(blockFramesOf(rendering) * frameBytes);
  return {
    clippedSamples: 0,
    async render(start, count) {
      await input.readStored(start, count, frameBytes, block);
      return workspace.bytes(block, count * frameBytes);
    },
  };
}

function pcmRenderer(workspace: Workspace, input: TrackInput, rendering: Rendering, pcm: AudioFormat): Renderer {
  const { output, convert } = createConversion(workspace, input, rendering, pcm);
  const width = codecOf(pcm).bits / 8;
  // Copying up comes last, so that the channels stay the same, dither included.
  const copies = Math.max(1, pcm.channels / rendering.track.format.channels);
  const block = copies > 1 ? workspace.allocate(blockFramesOf(rendering) * copies * width) : output;
  return {
    clippedSamples: 0,
    async render(start, count) {
      this.clippedSamples += copies * (await convert(start, count));
      if (copies > 1) workspace.kernels.copyUp(output, block, count, copies, width);
      return workspace.bytes(block, count * pcm.channels * width);
    },
  };
}

/** Rounds, dithers and clips as for PCM, and hands the result to the codec. */
function compressingRenderer(workspace: Workspace, input: TrackInput, rendering: Rendering): Renderer {
  const { target } = rendering;
  const { bits } = codecOf(target);
  const pcm = { ...target, encoding: `pcm${bits}`, bitsPerSample: bits, littleEndian: true, unsigned: false };
  const encoder = new TrackEncoder(target);
  const renderer = pcmRenderer(workspace, input, rendering, pcm);
  const samples = workspace.allocate(blockFramesOf(rendering) * target.channels * 8);
  return {
    get clippedSamples() {
      return renderer.clippedSamples;
    },
    async render(start, count) {
      const { byteOffset } = await renderer.render(start, count);
      workspace.kernels.decodeIntegers(byteOffset, samples, count * target.channels, layoutOf(bits / 8, pcm));
      return encoder.push(workspace.doubles(samples, count * target.channels));
    },
    finish: () => encoder.finish(),
  };
}

function createRenderer(workspace: Workspace, input: TrackInput, rendering: Rendering): Renderer {
  const { track, target } = rendering;
  if (codecOf(target).kind !== 'compressed') return pcmRenderer(workspace, input, rendering, target);
  const sameFormat = track.format.encoding === target.encoding && track.format.channels === target.channels;
  const copies = sameFormat && keepsSamples(rendering) && storesFramesAlone(target);
  return (copies ? copyingRenderer : compressingRenderer)(workspace, input, rendering);
}

/** Writes parts of the output, each in its place. Unless the rendering `isDivisible`, the one part must be all of it. */
export function renderParts(
  source: ByteSource,
  rendering: Rendering,
  sink: ByteSink,
  sinkOffset: number,
  parts: Iterable<FrameRange>,
  control: JobControl,
): Promise<RenderResult> {
  return withWorkspace(async (workspace) => {
    const renderer = createRenderer(workspace, new TrackInput(workspace, source, rendering, control), rendering);
    const blockFrames = blockFramesOf(rendering);
    for (const { start, end } of parts) {
      let offset = sinkOffset + bytesForFrames(rendering.target, start);
      const write = async (bytes?: Uint8Array): Promise<void> => {
        if (!bytes?.length) return;
        await sink.write(offset, bytes);
        offset += bytes.length;
      };
      for (let frame = start; frame < end; frame += blockFrames) {
        await write(await renderer.render(frame, Math.min(blockFrames, end - frame)));
      }
      await write(renderer.finish?.());
    }
    return { clippedSamples: renderer.clippedSamples };
  });
}

/** Writes the whole output, in order, on this thread. A source that is shorter than its track is an error. */
export async function renderAudio(
  source: ByteSource,
  rendering: Rendering,
  sink: ByteSink,
  sinkOffset: number,
  control: JobControl = {},
): Promise<RenderResult> {
  const whole = { start: 0, end: renderedFrames(rendering) };
  const result = await renderParts(source, rendering, sink, sinkOffset, [whole], control);
  control.onProgress?.(1);
  return result;
}

/** The greatest finite absolute sample after trimming, mixing and resampling, and before the gain. */
export function measurePeak(source: ByteSource, rendering: Rendering, control: JobControl = {}): Promise<number> {
  return withWorkspace(async (workspace) => {
    const input = new TrackInput(workspace, source, rendering, control);
    const signal = input.createSignal();
    const blockFrames = Math.ceil(PEAK_BLOCK_SAMPLES / signal.channels);
    const block = workspace.allocate(blockFrames * signal.channels * 8);
    const end = renderedFrames(rendering);
    let peak = 0;
    for (let frame = 0; frame < end; frame += blockFrames) {
      const frames = Math.min(blockFrames, end - frame);
      await input.readSignal(signal, frame, frames, block);
      peak = Math.max(peak, workspace.kernels.peak(block, frames * signal.channels));
    }
    control.onProgress?.(1);
    return peak;
  });
}
