// The ways from a rendering's source to PCM, from the quickest to the most general.
import { codecOf } from '../codecs/table.ts';
import type { AudioFormat } from '../model/audio.ts';
import { layoutOf, OVERRUN_BYTES, type Address } from './kernels.ts';
import type { Rendering } from './rendering.ts';
import { BLOCK_BYTES, type TrackInput } from './track-input.ts';
import type { Workspace } from './workspace.ts';

/** Doubles for this many samples stay in a core's nearest cache. */
const FLOAT_BLOCK_SAMPLES = 1 << 11;

export interface Conversion {
  readonly output: Address;
  /** Puts up to a block of frames in `output`, and gives the count of clipped samples. Mono is not yet copied up. */
  convert(start: number, count: number): Promise<number>;
}

const widthOf = (format: AudioFormat): number => codecOf(format).bits / 8;

/** Whether each output sample is a source sample, at most rounded. */
export function keepsSamples({ track, target, resample, gain }: Rendering): boolean {
  return gain === 1 && target.channels >= track.format.channels && resample?.fromRate === resample?.toRate;
}

export function blockFramesOf({ track, target }: Rendering): number {
  return Math.ceil(
    BLOCK_BYTES / Math.max(...[track.format, target].map((format) => widthOf(format) * format.channels)),
  );
}

/** `pcm` is the target's format, or for a compressed target that of its decoded samples. */
export function createConversion(
  workspace: Workspace,
  input: TrackInput,
  rendering: Rendering,
  pcm: AudioFormat,
): Conversion {
  const { kernels } = workspace;
  const { format } = rendering.track;
  const [fromKind, toKind] = [codecOf(format).kind, codecOf(pcm).kind];
  const [fromWidth, toWidth] = [widthOf(format), widthOf(pcm)];
  const [from, to] = [layoutOf(fromWidth, format), layoutOf(toWidth, pcm)];
  const kept = keepsSamples(rendering);
  const lossless = kept && fromKind !== 'float' && pcm.bitsPerSample >= format.bitsPerSample;
  // Where nothing valid is lost, what stands below the valid bits is kept as well.
  const bits = lossless ? 8 * toWidth : Math.min(pcm.bitsPerSample, 8 * toWidth);
  const dither = rendering.dither && !lossless;
  const mostSamples = blockFramesOf(rendering) * Math.min(format.channels, pcm.channels);

  if (kept && fromKind === toKind && (toKind === 'integer' || fromWidth === toWidth)) {
    // The output overwrites the input from just behind, which halves what the processor's cache must hold.
    const lead = 2 * OVERRUN_BYTES + mostSamples * Math.max(0, toWidth - fromWidth);
    const output = workspace.allocate(lead + mostSamples * fromWidth);
    const stored = output + lead;
    const movesBytes = toKind === 'float' || (lossless && toWidth >= fromWidth);
    const convert = async (start: number, count: number): Promise<number> => {
      const samples = count * format.channels;
      await input.readStored(start, count, format.channels * fromWidth, stored);
      if (movesBytes) kernels.repack(stored, output, samples, from, to);
      else kernels.narrow(stored, output, samples, from, to, bits, dither, start * format.channels);
      return 0;
    };
    return { output, convert };
  }

  const signal = input.createSignal();
  const { channels } = signal;
  const blockFrames = Math.ceil(FLOAT_BLOCK_SAMPLES / channels);
  const block = workspace.allocate(blockFrames * channels * 8);
  const output = workspace.allocate(mostSamples * toWidth);
  const convert = async (start: number, count: number): Promise<number> => {
    let clipped = 0;
    for (let frame = start; frame < start + count; frame += blockFrames) {
      const frames = Math.min(blockFrames, start + count - frame);
      const samples = frames * channels;
      const at = output + (frame - start) * channels * toWidth;
      await input.readSignal(signal, frame, frames, block);
      if (toKind === 'float') kernels.encodeFloats(block, at, samples, to, rendering.gain);
      else clipped += kernels.encodeIntegers(block, at, samples, to, rendering.gain, bits, dither, frame * channels);
    }
    return clipped;
  };
  return { output, convert };
}
