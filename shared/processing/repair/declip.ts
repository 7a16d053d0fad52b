// Social sparsity: audio has few strong bins in a short-time spectrum, and clipping adds many weak ones. So each round
// shrinks the bins whose neighbourhood is weak, under a falling threshold, and keeps what that gives for the clipped
// samples, as long as it lies beyond the level. The rounds take turns among windows, as no one length suits all audio.
import { plateauOf, type Plateau } from '../../audio/analysis/damage/plateau.ts';
import { FLOAT_BYTES, frameSizeFor, hannWindow, Stft } from '../../dsp/stft/stft.ts';
import type { Address } from '../../io/kernel-module.ts';
import { mergeRanges, type FrameRange } from '../../model/time-map.ts';
import type { ProcessorFactory } from '../processor.ts';
import { byChannel, type MendingSettings } from './by-channel.ts';
import { RepairWorkspace } from './kernels.ts';

export interface DeclipSettings extends MendingSettings {
  /** For each channel. Without them, each part looks for its own. */
  plateaus?: Plateau[][];
}

const LONGEST_SECONDS = 0.186;
/** The windows, as fractions of the longest, and the order in which rounds take them. */
const DIVISORS = [1, 2, 4, 16];
const TURNS = [0, 2, 0, 1, 3, 1];
const PART_WINDOWS = 8;
const ROUNDS = 96;
/** In dB, from the power of the clipping level. */
const FIRST_THRESHOLD = 0;
const LAST_THRESHOLD = -54;
/** How much the frame on each side, and the bin on each side, count in a neighbourhood. */
const FRAME_WEIGHT = 0.14;
const BIN_WEIGHT = 0.03;
/** A round goes past its result, and keeps some of its last move, so that far fewer rounds are needed. */
const STEP = 1.3;
const MOMENTUM = 0.88;

interface Resolution {
  stft: Stft;
  /** The last powers of each frame, with an empty row before and after. */
  powers: Address;
  frames: number;
}

class Declipper {
  readonly #workspace = new RepairWorkspace();
  readonly #resolutions: Resolution[];
  readonly #count: number;
  readonly #estimate: Address;
  readonly #shrunk: Address;
  readonly #rows: Address[];
  readonly #ones: Address;
  readonly #timeWeights: Address;

  constructor(longest: number, count: number) {
    const workspace = this.#workspace;
    this.#count = count;
    this.#resolutions = DIVISORS.map((divisor) => {
      const stft = new Stft(workspace, Math.max(32, longest / divisor), 4, hannWindow);
      const frames = (count - stft.size) / stft.hop + 1;
      return { stft, frames, powers: workspace.allocate((frames + 2) * stft.rowBytes) + stft.rowBytes };
    });
    this.#estimate = workspace.allocate(count * FLOAT_BYTES);
    this.#shrunk = workspace.allocate(count * FLOAT_BYTES);
    this.#rows = [0, 1].map(() => workspace.allocate(longest * FLOAT_BYTES));
    this.#ones = workspace.store(new Float32Array(longest).fill(1));
    this.#timeWeights = workspace.store(Float32Array.of(FRAME_WEIGHT, 1 - 2 * FRAME_WEIGHT, FRAME_WEIGHT));
  }

  /** Restores the clipped runs in place. */
  restore(samples: Float64Array, runs: readonly FrameRange[]): void {
    const estimate = this.#workspace.floats(this.#estimate, this.#count);
    const shrunk = this.#workspace.floats(this.#shrunk, this.#count);
    const places = Uint32Array.from(
      runs.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, index) => start + index)),
    );
    const level = places.reduce((most, at) => Math.max(most, Math.abs(samples[at])), 0);
    for (let index = 0; index < samples.length; index++)
      estimate[index] = Math.max(-1e6, Math.min(1e6, samples[index] / level));
    const bounds = Float32Array.from(places, (at) => estimate[at]);
    const restored = bounds.slice();
    const active = this.#resolutions.map((resolution) => this.#prepare(resolution, runs));

    for (let round = 0; round < ROUNDS; round++) {
      const turn = TURNS[round % TURNS.length];
      const decibels = FIRST_THRESHOLD + ((LAST_THRESHOLD - FIRST_THRESHOLD) * round) / (ROUNDS - 1);
      shrunk.fill(0);
      this.#shrink(this.#resolutions[turn], active[turn], 10 ** (decibels / 10));
      for (let index = 0; index < places.length; index++) {
        const at = places[index];
        const moved = estimate[at] + STEP * (shrunk[at] - estimate[at]);
        const value = bounds[index] > 0 ? Math.max(moved, bounds[index]) : Math.min(moved, bounds[index]);
        estimate[at] = value + MOMENTUM * (value - restored[index]);
        restored[index] = value;
      }
    }
    places.forEach((at, index) => (samples[at] += (restored[index] - bounds[index]) * level));
  }

  /** Gives the frames that hold clipped samples, and notes their powers and their neighbours'. */
  #prepare({ stft, powers, frames }: Resolution, runs: readonly FrameRange[]): FrameRange[] {
    const { size, hop, rowBytes } = stft;
    const touched = runs.map(({ start, end }) => ({
      start: Math.max(0, Math.floor((start - size) / hop) + 1),
      end: Math.min(frames, Math.ceil(end / hop)),
    }));
    const active = mergeRanges(touched);
    for (const { start, end } of active) {
      for (let frame = Math.max(0, start - 1); frame < Math.min(frames, end + 1); frame++) {
        stft.analyse(this.#estimate + frame * hop * FLOAT_BYTES);
        stft.powers(powers + frame * rowBytes);
      }
    }
    return active;
  }

  #shrink({ stft, powers }: Resolution, active: readonly FrameRange[], threshold: number): void {
    const { kernels } = this.#workspace;
    const { hop, rowBytes, bins } = stft;
    const [blended, gains] = this.#rows;
    for (const { start, end } of active) {
      for (let frame = start; frame < end; frame++) {
        stft.analyse(this.#estimate + frame * hop * FLOAT_BYTES);
        stft.powers(powers + frame * rowBytes);
        kernels.blendRows(blended, powers + (frame - 1) * rowBytes, rowBytes, this.#timeWeights, 3, bins);
        kernels.smoothRow(gains, blended, BIN_WEIGHT, bins);
        kernels.shrinkGains(gains, gains, this.#ones, threshold, bins);
        stft.scale(gains);
        stft.addTo(this.#shrunk + frame * hop * FLOAT_BYTES);
      }
    }
  }
}

function clippedRuns(samples: Float64Array, plateaus: readonly Plateau[]): FrameRange[] {
  const runs: FrameRange[] = [];
  for (const { level, tolerance } of plateaus) {
    for (let start = 0, end = 0; start < samples.length; start = ++end) {
      while (end < samples.length && Math.abs(samples[end] - level) <= tolerance) end++;
      if (end > start) runs.push({ start, end });
    }
  }
  return runs;
}

export const createDeclipper: ProcessorFactory<DeclipSettings> = ({ plateaus, marksOnly }, setup) => {
  const longest = Math.max(256, frameSizeFor(LONGEST_SECONDS, setup.sampleRate));
  const partFrames = PART_WINDOWS * longest;
  const margin = 0.75 * longest;
  const declipper = new Declipper(longest, partFrames + 2 * margin);
  return byChannel(setup, {
    partFrames,
    margin,
    marksOnly,
    process({ samples, channel, kept }) {
      const own = plateaus?.[channel] ?? [1, -1].flatMap((sign) => plateauOf(samples, sign) ?? []);
      const runs = clippedRuns(samples, own);
      if (!marksOnly && runs.some(({ start, end }) => start < kept.end && end > kept.start))
        declipper.restore(samples, runs);
      return runs;
    },
  });
};
