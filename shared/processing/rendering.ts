// Audio that processors make of other audio. It can be written out in parts by several threads, or read as it is needed.
import { withMixReader, type SampleReader } from '../audio/audio-reader.ts';
import { clearNonFinite } from '../audio/loops/sound.ts';
import { mixChannels, type Mix } from '../audio/recipe.ts';
import type { AudioSources } from '../audio/sources.ts';
import { holdsAllValues } from '../audio/treatment.ts';
import { codecOf } from '../codecs/table.ts';
import type { Warning } from '../errors.ts';
import { throwIfCancelled, type JobControl } from '../job-control.ts';
import type { AudioFormat, AudioTrack } from '../model/audio.ts';
import { listSources } from '../model/edit-list.ts';
import type { FrameRange } from '../model/time-map.ts';
import { emptyFigures, type Figures } from './figures.ts';
import {
  MAX_BLOCK_FRAMES,
  type Processor,
  type ProcessorInput,
  type ProcessorSetup,
  type StreamProcessor,
} from './processor.ts';

/** Plain data. */
export interface Rendering extends Omit<ProcessorSetup, 'channels'> {
  input: Mix;
  /** The frames of the processors' output that it holds. Its own frame 0 is the first of them. */
  range: FrameRange;
  /** Each names the step whose processor it runs. Only stream processors can be several. */
  stages: { step: string; settings: unknown }[];
  costly?: boolean;
}

/** What rendering one part has found out. */
export interface RenderedPart {
  index: number;
  /** For each stage. */
  figures: Figures[];
}

export interface RenderedParts {
  parts: RenderedPart[];
  /** What was wrong with the sources' audio. */
  warnings: Warning[];
}

const MIN_STREAM_PART_SAMPLES = 1 << 20;
/** So that warming up adds little to the work. */
const WARM_UPS_IN_A_PART = 12;

const formatsOf = (sources: AudioSources, { input }: Rendering): AudioFormat[] =>
  listSources(input.list).flatMap((number) => sources[number]?.track.format ?? []);

/** Floats, wide enough that a sample which no processor changed keeps its value. */
export function renderedTrack(sources: AudioSources, rendering: Rendering, offset = 0): AudioTrack {
  const { sampleRate, range, input } = rendering;
  const floats = (bits: 32 | 64): AudioFormat => ({
    encoding: `float${bits}`,
    sampleRate,
    channels: mixChannels(input),
    bitsPerSample: bits,
    littleEndian: true,
    unsigned: false,
  });
  const format = floats(formatsOf(sources, rendering).every((each) => holdsAllValues(each, floats(32))) ? 32 : 64);
  const frames = range.end - range.start;
  return { format, frames, offset, byteLength: (frames * format.channels * format.bitsPerSample) / 8 };
}

function processorInput(reader: SampleReader, { isLoop, span }: Rendering, mayHoldNaN: boolean): ProcessorInput {
  const { channels } = reader;
  const period = span.end - span.start;
  return {
    async read(startFrame, target) {
      const frames = target.length / channels;
      if (isLoop) {
        for (let done = 0; done < frames;) {
          const phase = (((startFrame + done - span.start) % period) + period) % period;
          done += await reader.read(
            span.start + phase,
            target.subarray(done * channels, (done + period - phase) * channels),
          );
        }
      } else {
        const before = Math.min(frames, Math.max(0, -startFrame));
        const read = await reader.read(Math.max(0, startFrame), target.subarray(before * channels));
        target.fill(0, 0, before * channels).fill(0, (before + read) * channels);
      }
      if (mayHoldNaN) clearNonFinite(target);
    },
  };
}

/** Takes the samples that start at a frame of the output. They are valid during the call. */
type Emit = (frame: number, samples: Float64Array) => void | Promise<void>;

const total = (streams: readonly StreamProcessor[], key: 'warmUp' | 'latency'): number =>
  streams.reduce((sum, stream) => sum + stream[key], 0);

export class Renderer {
  readonly #rendering: Rendering;
  readonly #processors: readonly Processor[];
  readonly #partFrames: number;
  readonly partCount: number;

  /** `processors` are those of the stages. A preview's parts stay short however long the warm-up is, so that it starts at once. */
  constructor(rendering: Rendering, processors: readonly Processor[], isPreview = false) {
    this.#rendering = rendering;
    this.#processors = processors;
    const [first] = processors;
    const streams = processors as StreamProcessor[];
    this.#partFrames =
      first && 'render' in first
        ? first.partFrames
        : Math.ceil(
            Math.max(
              MIN_STREAM_PART_SAMPLES / mixChannels(rendering.input),
              (isPreview ? 0 : WARM_UPS_IN_A_PART) * (total(streams, 'warmUp') + total(streams, 'latency')),
            ),
          );
    const { start, end } = rendering.range;
    this.partCount = end > start ? this.partAt(end - start - 1) + 1 : 0;
  }

  /** The index of the part that holds one of the rendering's own frames. */
  partAt(frame: number): number {
    const { start } = this.#rendering.range;
    return Math.floor((start + frame) / this.#partFrames) - Math.floor(start / this.#partFrames);
  }

  /** In the rendering's own frames. */
  part(index: number): FrameRange {
    const { start, end } = this.#rendering.range;
    const first = (Math.floor(start / this.#partFrames) + index) * this.#partFrames;
    return { start: Math.max(start, first) - start, end: Math.min(end, first + this.#partFrames) - start };
  }

  /** Renders parts in turn. `emit` gets the rendering's own frames, in order within a part. */
  render(
    sources: AudioSources,
    indexes: Iterable<number>,
    emit: Emit,
    control: JobControl = {},
  ): Promise<RenderedParts> {
    const rendering = this.#rendering;
    const offset = rendering.range.start;
    const mayHoldNaN = formatsOf(sources, rendering).some((format) => codecOf(format).kind === 'float');
    const [first] = this.#processors;
    const work = async (reader: SampleReader): Promise<RenderedParts> => {
      const input = processorInput(reader, rendering, mayHoldNaN);
      const parts: RenderedPart[] = [];
      for (const index of indexes) {
        throwIfCancelled(control);
        const own = this.part(index);
        const part = { start: own.start + offset, end: own.end + offset };
        const figures = this.#processors.map(emptyFigures);
        if (first && 'render' in first) await emit(own.start, await first.render(input, part, figures[0]));
        else await this.#stream(input, part, figures, (frame, samples) => emit(frame - offset, samples));
        parts.push({ index, figures });
      }
      return { parts, warnings: reader.warnings };
    };
    return withMixReader(sources, rendering.input, work, { signal: control.signal });
  }

  async #stream(input: ProcessorInput, { start, end }: FrameRange, figures: Figures[], emit: Emit): Promise<void> {
    const streams = this.#processors as StreamProcessor[];
    const channels = mixChannels(this.#rendering.input);
    const latency = total(streams, 'latency');
    // Silence before the audio would leave a processor as it is.
    const first = Math.max(start - total(streams, 'warmUp'), this.#rendering.isLoop ? -Infinity : Math.min(0, start));
    streams.forEach((stream, index) => stream.reset(first - total(streams.slice(0, index), 'latency')));
    const block = new Float64Array(MAX_BLOCK_FRAMES * channels);
    for (let frame = first; frame < end + latency;) {
      const count = Math.min(MAX_BLOCK_FRAMES, (frame < start ? start : end + latency) - frame);
      const samples = block.subarray(0, count * channels);
      await input.read(frame, samples);
      for (const [index, stream] of streams.entries())
        stream.process(samples, frame < start ? emptyFigures() : figures[index]);
      const early = Math.max(0, start + latency - frame);
      if (early < count) await emit(frame + early - latency, samples.subarray(early * channels));
      frame += count;
    }
  }
}
