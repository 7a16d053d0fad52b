// ITU-R BS.1770, annex 2: the peak between the samples. A rough filter as long as the standard's example oversamples
// everything four times. Wherever that comes near the peak so far, a fine one does, and a parabola finds the crest.
import { kaiser } from '../../../dsp/kaiser.ts';
import { roundUp } from '../../../io/bytes.ts';
import type { Address, KernelWorkspace } from '../../../io/kernel-module.ts';
import type { LevelKernels } from './kernels.ts';

/** Half the fine filter's taps, as in assembly/true-peak.ts. */
export const PAIRS = 16;
const KAISER_BETA = 6.5;
const KEPT_FRAMES = 2 * PAIRS;
const LANES = 4;

const weight = (distance: number): number =>
  ((Math.sin(Math.PI * distance) / (Math.PI * distance)) * kaiser(KAISER_BETA, distance / PAIRS)) /
  kaiser(KAISER_BETA, 0);

export const FILTER_TABLE = Float32Array.from(
  Array.from({ length: PAIRS }, (_, pair) => {
    const [near, far] = [weight(pair + 0.25), weight(pair + 0.75)];
    return [weight(pair + 0.5), (near + far) / 2, (near - far) / 2].flatMap((tap) => Array<number>(LANES).fill(tap));
  }).flat(),
);

/** The true peak of each channel, with silence before and after the audio. */
export class TruePeakFinder {
  readonly peaks: Float64Array;
  readonly #workspace: KernelWorkspace<LevelKernels>;
  readonly #table: Address;
  readonly #scratch: Address;
  readonly #list: Address;
  readonly #planes: Address;
  readonly #planeBytes: number;

  constructor(workspace: KernelWorkspace<LevelKernels>, channels: number, blockFrames: number) {
    this.peaks = new Float64Array(channels);
    this.#workspace = workspace;
    this.#table = workspace.store(FILTER_TABLE);
    this.#planeBytes = (blockFrames + 2 * KEPT_FRAMES) * 4;
    this.#scratch = workspace.allocate(this.#planeBytes / 2);
    this.#list = workspace.allocate(this.#planeBytes / 2);
    const byteCount = roundUp(channels, 2) * this.#planeBytes;
    this.#planes = workspace.allocate(byteCount);
    workspace.bytes(this.#planes, byteCount).fill(0);
  }

  /** Where a channel's next block goes, as 32-bit floats. An odd count of channels has a spare plane. */
  planeOf(channel: number): Address {
    return this.#planes + channel * this.#planeBytes + KEPT_FRAMES * 4;
  }

  /** Takes the block in a channel's plane. Only the last may have a count of frames that is no multiple of 8. */
  take(channel: number, frames: number, samplePeak: number, isLast: boolean): void {
    const { kernels, view } = this.#workspace;
    const plane = this.planeOf(channel);
    const gaps = isLast ? roundUp(frames, 2 * LANES) + PAIRS : frames;
    if (isLast) view.fill(0, plane + frames * 4, plane + (gaps + PAIRS) * 4);
    const peak = Math.max(this.peaks[channel], samplePeak);
    const raised =
      peak > 0 ? kernels.raiseTruePeak(peak, plane - PAIRS * 4, gaps, this.#table, this.#scratch, this.#list) : 0;
    this.peaks[channel] = Number.isFinite(raised) ? Math.max(peak, raised) : peak;
    view.copyWithin(plane - KEPT_FRAMES * 4, plane + (frames - KEPT_FRAMES) * 4, plane + frames * 4);
  }
}
