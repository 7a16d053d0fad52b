// The ways from a clip to stored samples, from the quickest to the most general.
import { codecOf } from '../codecs/table.ts';
import { layoutOf, OVERRUN_BYTES, type Address } from '../dsp/kernels.ts';
import type { Signal } from '../dsp/signal.ts';
import type { AudioFormat } from '../model/audio.ts';
import { untouchedFrames, type Clip } from '../model/edit-list.ts';
import { groupBy } from '../model/group-by.ts';
import { lowestSourceFrame } from './list-signal.ts';
import { mixChannels, type MixProgress, type Recipe } from './recipe.ts';
import { BLOCK_BYTES, type SignalTools } from './source-signal.ts';
import { isKernelPcm, sampleWidth } from './sources.ts';
import { holdsAllValues, treatmentsOf, type Treatment } from './treatment.ts';

/** Doubles for this many samples stay in a core's nearest cache. */
const FLOAT_BLOCK_SAMPLES = 1 << 11;
const FLOAT32_STEP = 2 ** -23;

export interface Conversion {
  /** The most frames that one call may ask for. */
  readonly blockFrames: number;
  readonly output: Address;
  /** Puts frames of the output in `output`, and gives the count of clipped samples. */
  convert(start: number, count: number): Promise<number>;
}

export interface ConversionJob extends SignalTools {
  recipe: Recipe;
  /** The format to make: PCM or G.711. */
  stored: AudioFormat;
  signal: Signal;
  progress: MixProgress;
  /** Gets the peak of each stretch in which a sample clipped. */
  onClip(peak: number): void;
}

/** The frames of the output that one conversion makes: a clip, or all of the audio where it is resampled. */
export interface Section {
  clip: Clip | null;
  start: number;
  end: number;
}

/** The PCM that a codec takes. */
export function pcmFor(format: AudioFormat): AudioFormat {
  const { bits } = codecOf(format);
  return { ...format, encoding: `pcm${bits}`, bitsPerSample: bits, littleEndian: true, unsigned: false };
}

/** Moves or narrows the bytes of a clip that has its source's channels in their order. Null if that will not do. */
function directConversion(
  { workspace, sources, recipe, stored }: ConversionJob,
  section: Section,
  [treatment]: Treatment[],
  blockFrames: number,
): Conversion | null {
  const { list, gain } = recipe;
  const untouched = section.clip && untouchedFrames(list, section.clip);
  if (!untouched || gain !== 1 || mixChannels(recipe) < list.channels) return null;
  const { format, frames } = sources.track(untouched.source);
  const isInteger = (each: AudioFormat): boolean => isKernelPcm(each) && codecOf(each).kind === 'integer';
  const isWhole = format.channels === list.channels && untouched.start + section.end - section.start <= frames;
  if (!isWhole || !(treatment.kind === 'copied' || (isInteger(format) && isInteger(stored)))) return null;

  const [fromWidth, toWidth] = [sampleWidth(format), sampleWidth(stored)];
  const [from, to] = [layoutOf(fromWidth, format), layoutOf(toWidth, stored)];
  const staysAsStored = treatment.kind === 'copied' && (from === to || !isKernelPcm(stored));
  // Where nothing valid is lost, what stands below the valid bits is kept as well.
  const bits = holdsAllValues(format, stored) ? 8 * toWidth : Math.min(stored.bitsPerSample, 8 * toWidth);
  const mostSamples = blockFrames * list.channels;
  // The output overwrites the input from just behind, which halves what the processor's cache must hold.
  const lead = staysAsStored ? 0 : 2 * OVERRUN_BYTES + mostSamples * Math.max(0, toWidth - fromWidth);
  const output = workspace.allocate(lead + mostSamples * fromWidth);
  const input = output + lead;
  const convert = async (start: number, count: number): Promise<number> => {
    const samples = count * list.channels;
    const { repack, narrow } = workspace.kernels;
    const sourceFrame = untouched.start + start - section.start;
    await sources.readStored(untouched.source, sourceFrame, workspace.bytes(input, samples * fromWidth));
    if (treatment.kind !== 'copied')
      narrow(input, output, samples, from, to, bits, treatment.kind === 'dithered', start * list.channels);
    else if (!staysAsStored) repack(input, output, samples, from, to);
    return 0;
  };
  return { blockFrames, output, convert };
}

/** Stores doubles, and gives the count of those that clipped. The dither depends on `firstIndex`. */
type SampleEncoder = (doubles: Address, target: Address, count: number, dither: boolean, firstIndex: number) => number;

function sampleEncoder(
  job: ConversionJob,
  format: AudioFormat,
  mostSamples: number,
  sparesExact = false,
): SampleEncoder {
  const { workspace, recipe } = job;
  const { encodeFloats, encodeIntegers, decodeIntegers } = workspace.kernels;
  const codec = codecOf(format);
  const layout = layoutOf(sampleWidth(format), format);
  if (codec.kind === 'float') {
    return (doubles, to, count) => {
      encodeFloats(doubles, to, count, layout, recipe.gain);
      // A lossy codec takes floats, but its players clip them.
      if (!recipe.packing || workspace.kernels.peak(doubles, count) * recipe.gain <= 1 + FLOAT32_STEP) return 0;
      return workspace.doubles(doubles, count).filter((sample) => Math.abs(sample * recipe.gain) > 1).length;
    };
  }
  if (codec.kind === 'integer') {
    const bits = Math.min(format.bitsPerSample, codec.bits);
    return (doubles, to, count, dither, firstIndex) =>
      encodeIntegers(doubles, to, count, layout, recipe.gain, bits, dither, firstIndex, sparesExact);
  }
  // G.711 is rounded, dithered and clipped as PCM is, and then coded.
  const pcm = pcmFor(format);
  const encodePcm = sampleEncoder(job, pcm, mostSamples);
  const encoder = codec.createEncoder?.(format);
  const [integers, rounded] = [workspace.allocate(mostSamples * sampleWidth(pcm)), workspace.allocate(mostSamples * 8)];
  return (doubles, to, count, dither, firstIndex) => {
    const clipped = encodePcm(doubles, integers, count, dither, firstIndex);
    decodeIntegers(integers, rounded, count, layoutOf(sampleWidth(pcm), pcm));
    encoder?.encode(workspace.doubles(rounded, count), workspace.bytes(to, count));
    return clipped;
  };
}

/** Encodes the signal. Where only some channels get dither, the others are encoded again without it. */
function encodingConversion(job: ConversionJob, treatments: Treatment[], blockFrames: number): Conversion {
  const { workspace, signal, stored, progress } = job;
  const { channels } = signal;
  const width = sampleWidth(stored);
  const stepFrames = Math.ceil(FLOAT_BLOCK_SAMPLES / channels);
  const sparesExact = treatments.every((each) => each.kind !== 'dithered' || each.sparesExact);
  const encode = sampleEncoder(job, stored, stepFrames * channels, sparesExact);
  const dither = treatments.some(({ kind }) => kind === 'dithered');
  const undithered = dither ? treatments.flatMap(({ kind }, channel) => (kind === 'rounded' ? channel : [])) : [];
  const doubles = workspace.allocate(stepFrames * channels * 8);
  const plain = workspace.allocate(stepFrames * channels * width);
  const output = workspace.allocate(blockFrames * channels * width);
  const convert = async (start: number, count: number): Promise<number> => {
    let clipped = 0;
    for (let frame = start; frame < start + count; frame += stepFrames) {
      const frames = Math.min(stepFrames, start + count - frame);
      const at = output + (frame - start) * channels * width;
      progress.reached('output', frame);
      for (const waiting of signal.read(frame, frames, doubles)) await waiting;
      const over = encode(doubles, at, frames * channels, dither, frame * channels);
      if (over > 0) job.onClip(workspace.kernels.peak(doubles, frames * channels) * job.recipe.gain);
      clipped += over;
      if (undithered.length > 0) encode(doubles, plain, frames * channels, false, 0);
      for (const channel of undithered) {
        const [offset, step] = [channel * width, channels * width];
        workspace.kernels.copyChannel(plain + offset, step, at + offset, step, frames, width);
      }
    }
    return clipped;
  };
  return { blockFrames, output, convert };
}

/** Lays the stored bytes of the copied channels over what `under` makes. */
function withCopiedChannels(
  job: ConversionJob,
  { clip, start: clipStart }: Section,
  treatments: Treatment[],
  under: Conversion,
): Conversion {
  const { workspace, sources, stored } = job;
  const copies = treatments.flatMap((treatment, to) => (treatment.kind === 'copied' ? { ...treatment, to } : []));
  if (!clip || copies.length === 0) return under;
  const width = sampleWidth(stored);
  const mostChannels = copies.reduce((most, { source }) => Math.max(most, sources.track(source).format.channels), 0);
  const [input, repacked] = [0, 1].map(() => workspace.allocate(under.blockFrames * mostChannels * width));
  const byLayer = groupBy(copies, ({ layer }) => layer);
  const convert = async (start: number, count: number): Promise<number> => {
    const clipped = await under.convert(start, count);
    for (const [layer, own] of byLayer) {
      const { format } = sources.track(own[0].source);
      const samples = count * format.channels;
      const sourceFrame = lowestSourceFrame(clip, layer, start - clipStart, count);
      await sources.readStored(own[0].source, sourceFrame, workspace.bytes(input, samples * sampleWidth(format)));
      const [fromLayout, toLayout] = [layoutOf(sampleWidth(format), format), layoutOf(width, stored)];
      const block = fromLayout === toLayout || !isKernelPcm(stored) ? input : repacked;
      if (block === repacked) workspace.kernels.repack(input, repacked, samples, fromLayout, toLayout);
      const frameBytes = format.channels * width;
      const [first, step] = layer.reversed ? [block + (count - 1) * frameBytes, -frameBytes] : [block, frameBytes];
      for (const { from, to } of own) {
        const target = under.output + to * width;
        workspace.kernels.copyChannel(first + from * width, step, target, treatments.length * width, count, width);
      }
    }
    return clipped;
  };
  return { ...under, convert };
}

function copiedUp({ workspace, stored }: ConversionJob, mono: Conversion): Conversion {
  const width = sampleWidth(stored);
  const output = workspace.allocate(mono.blockFrames * stored.channels * width);
  const convert = async (start: number, count: number): Promise<number> => {
    const clipped = await mono.convert(start, count);
    workspace.kernels.copyUp(mono.output, output, count, stored.channels, width);
    return clipped * stored.channels;
  };
  return { ...mono, output, convert };
}

export function createConversion(job: ConversionJob, section: Section): Conversion {
  const { workspace, sources, recipe, stored } = job;
  const treatments = treatmentsOf(recipe, stored, section.clip, sources);
  const width = sampleWidth(stored);
  const frameBytes = (section.clip?.layers ?? []).reduce((most, { source }) => {
    const format = source === null ? stored : sources.track(source).format;
    return Math.max(most, format.channels * Math.max(width, codecOf(format).bits / 8));
  }, stored.channels * width);
  const blockFrames = Math.ceil(BLOCK_BYTES / frameBytes);
  const underCopies = (): Conversion =>
    treatments.every(({ kind }) => kind === 'copied')
      ? { blockFrames, output: workspace.allocate(blockFrames * treatments.length * width), convert: async () => 0 }
      : encodingConversion(job, treatments, blockFrames);
  const conversion =
    directConversion(job, section, treatments, blockFrames) ??
    withCopiedChannels(job, section, treatments, underCopies());
  return stored.channels > treatments.length ? copiedUp(job, conversion) : conversion;
}
