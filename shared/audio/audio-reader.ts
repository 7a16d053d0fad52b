// Edited audio as arrays of samples, for playback, drawing and analysis.
import { finishReading } from '../dsp/signal.ts';
import { withWorkspace, type Workspace } from '../dsp/workspace.ts';
import { demand, type Warning } from '../errors.ts';
import type { JobControl } from '../job-control.ts';
import { listFrames, wholeSource, type EditList } from '../model/edit-list.ts';
import { mixChannels, mixFrames, MixProgress, mixSignal, plainMix, type Mix } from './recipe.ts';
import type { SignalTools } from './source-signal.ts';
import { SourceReader, type AudioSources } from './sources.ts';

const BLOCK_SAMPLES = 1 << 12;

export interface SampleReader {
  readonly channels: number;
  readonly frames: number;
  /** What was wrong with the audio that has been read. */
  readonly warnings: Warning[];
  /** Fills `target` with interleaved samples, and gives the count of frames, which is less where the audio ends. */
  read(startFrame: number, target: Float64Array | Float32Array): Promise<number>;
}

/** Works out frames `start` to `end` of a mix a block at a time. A block's address is valid during the call. */
type BlockReader = (start: number, end: number, take: (address: number, samples: number) => void) => Promise<void>;

function blockReader(tools: SignalTools, mix: Mix, control: JobControl): BlockReader {
  const progress = new MixProgress(mix, control);
  const signal = mixSignal(tools, mix, progress);
  const blockFrames = Math.ceil(BLOCK_SAMPLES / signal.channels);
  const block = tools.workspace.allocate(blockFrames * signal.channels * 8);
  return async (start, end, take) => {
    for (let frame = start; frame < end; frame += blockFrames) {
      const frames = Math.min(blockFrames, end - frame);
      progress.reached('output', frame);
      await finishReading(signal.read(frame, frames, block));
      take(block, frames * signal.channels);
    }
  };
}

function sampleReader(tools: SignalTools, mix: Mix, control: JobControl = {}): SampleReader {
  const [channels, frames] = [mixChannels(mix), mixFrames(mix)];
  const readBlocks = blockReader(tools, mix, control);
  return {
    channels,
    frames,
    warnings: tools.sources.warnings,
    async read(startFrame, target) {
      demand(Number.isInteger(startFrame) && startFrame >= 0, `${startFrame} is no frame`);
      const end = Math.min(frames, startFrame + Math.floor(target.length / channels));
      let filled = 0;
      await readBlocks(startFrame, end, (address, samples) => {
        target.set(tools.workspace.doubles(address, samples), filled);
        filled += samples;
      });
      return filled / channels;
    },
  };
}

/** Reads from anywhere in an edit list. It holds no buffers between reads, and needs no closing. One read at a time. */
export class AudioReader implements SampleReader {
  readonly channels: number;
  readonly frames: number;
  readonly sampleRate: number;
  readonly #sources: SourceReader;
  readonly #list: EditList;

  /** Without a list it reads source 0 as it is. */
  constructor(sources: AudioSources, list?: EditList) {
    this.#sources = new SourceReader(sources);
    this.#list = list ?? wholeSource(this.#sources.track(0));
    this.channels = this.#list.channels;
    this.sampleRate = this.#list.sampleRate;
    this.frames = listFrames(this.#list);
  }

  get warnings(): Warning[] {
    return this.#sources.warnings;
  }

  read(startFrame: number, target: Float64Array | Float32Array): Promise<number> {
    const mostPageFrames = Math.ceil(target.length / this.channels);
    return withWorkspace((workspace) =>
      sampleReader({ workspace, sources: this.#sources, mostPageFrames }, plainMix(this.#list)).read(
        startFrame,
        target,
      ),
    );
  }
}

const toolsOf = (workspace: Workspace, sources: AudioSources): SignalTools => ({
  workspace,
  sources: new SourceReader(sources),
});

/** Lends `work` a reader of a mix that keeps its buffers and filters, which is quicker for a pass over much audio. */
export const withMixReader = <T>(
  sources: AudioSources,
  mix: Mix,
  work: (reader: SampleReader) => Promise<T>,
  control: JobControl = {},
): Promise<T> => withWorkspace((workspace) => work(sampleReader(toolsOf(workspace, sources), mix, control)));

/** The greatest finite absolute sample of a mix. */
export function measurePeak(sources: AudioSources, mix: Mix, control: JobControl = {}): Promise<number> {
  return withWorkspace(async (workspace) => {
    let peak = 0;
    await blockReader(toolsOf(workspace, sources), mix, control)(0, mixFrames(mix), (address, samples) => {
      peak = Math.max(peak, workspace.kernels.peak(address, samples));
    });
    control.onProgress?.(1);
    return peak;
  });
}
