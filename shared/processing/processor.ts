// What signal processing must offer, to be rendered on any thread and from any frame.
//
// The output is made in parts on a fixed grid, each from a fresh start. So the samples depend neither on the number of
// threads nor on where a preview begins, and memory does not grow with the length.
import type { AudioShape } from '../audio/analysis/analyser.ts';
import type { FrameRange } from '../model/time-map.ts';
import type { Figures } from './figures.ts';

/** Frame numbers are those of the whole audio. `channels` counts only the chosen ones. */
export interface ProcessorSetup extends AudioShape {
  /** The input that is processed. The audio round it can be read too, and a little of it is asked for as output. */
  span: FrameRange;
  /** The span's length in the output, where it starts at the same frame. */
  outputFrames: number;
  /** Whether the input is the span repeated without end, as a player hears a loop. */
  isLoop: boolean;
}

export interface ProcessorInput {
  /** Fills `target` with interleaved samples from any frame, even a negative one. Beyond the audio, and for NaN, they are 0. */
  read(startFrame: number, target: Float64Array): Promise<void>;
}

/** Keeps the length, and works through its input in order. Neighbouring ones share one pass. */
export interface StreamProcessor {
  /** The frames that it must hear before its output no longer shows where it started. */
  warmUp: number;
  /** The frames by which its output lags. The renderer takes that delay out. */
  latency: number;
  /** Forgets all that it has heard. `frame` is the number of the next frame that it gets. */
  reset(frame: number): void;
  /** Changes up to `MAX_BLOCK_FRAMES` interleaved frames in place. Figures that are noted while it warms up are dropped. */
  process(block: Float64Array, figures: Figures): void;
}

export const MAX_BLOCK_FRAMES = 4096;

/** Works out a part at once, from whatever input it needs. */
export interface PartProcessor {
  /** The step of the grid. Parts start on its multiples, and only those at the ends of the output are shorter. */
  partFrames: number;
  /** Gives the part's interleaved output, which may be a view that the next call reuses. Notes only the part's own figures. */
  render(input: ProcessorInput, part: FrameRange, figures: Figures): Promise<Float64Array>;
}

export type Processor = StreamProcessor | PartProcessor;

/** Runs once on each thread. `settings` are plain data from the step. */
export type ProcessorFactory<Settings> = (settings: Settings, setup: ProcessorSetup) => Processor | Promise<Processor>;
