// A Wiener filter in two steps. Subtracting the noise's power, under a longer and a shorter window, gives a first estimate.
// Its spectrum under a third window then sets the gains, and hardly shows the chance peaks that would sound as twitter.
import { FLOAT_BYTES, hannWindow, sineWindow, Stft } from '../../dsp/stft/stft.ts';
import type { Address } from '../../io/kernel-module.ts';
import type { FrameRange } from '../../model/time-map.ts';
import type { ProcessorFactory } from '../processor.ts';
import { byChannel } from './by-channel.ts';
import { RepairWorkspace } from './kernels.ts';
import { noiseAtSize, type NoiseProfile } from './noise-profile.ts';

export interface DenoiseSettings {
  /** For each channel. One with none is left as it is. */
  profiles: (NoiseProfile | null)[];
  /** The size of the last window. */
  size: number;
  /** The gain of what is all noise. */
  minGain: number;
}

/** Each is a factor of the size, with the weights of neighbouring frames and bins. */
const FIRST_STEPS = [
  { factor: 2, frameWeights: [0.25, 0.5, 0.25], binWeight: 0.25 },
  { factor: 1 / 4, frameWeights: [0.12, 0.23, 0.3, 0.23, 0.12], binWeight: 0.3 },
];
/** The first step takes this many times the noise away. */
const OVERSUBTRACTION = 1.6;
const MARGIN_WINDOWS = 4;
const PART_WINDOWS = 64;
const MAX_PART_FRAMES = 1 << 18;

/** A sample that is too large for single precision leaves its frames unfiltered. */
function blend(samples: Float64Array, filtered: Float32Array, { start, end }: FrameRange, dryShare: number): void {
  for (let index = start; index < end; index++) {
    if (Number.isFinite(filtered[index])) samples[index] = dryShare * samples[index] + (1 - dryShare) * filtered[index];
  }
}

export const createDenoiser: ProcessorFactory<DenoiseSettings> = ({ profiles, size, minGain }, setup) => {
  const workspace = new RepairWorkspace();
  const { kernels } = workspace;
  const partFrames = Math.max(2 * size, Math.min(MAX_PART_FRAMES, PART_WINDOWS * size));
  const margin = MARGIN_WINDOWS * size;
  const count = partFrames + 2 * margin;
  const [noisy, estimate, filtered] = [0, 1, 2].map(() => workspace.allocate(count * FLOAT_BYTES));
  const [blended, gains] = [0, 1].map(() => workspace.allocate(2 * size * FLOAT_BYTES));
  const noiseRows = ({ size }: Stft): Address[] =>
    profiles.map((profile) => (profile ? workspace.store(noiseAtSize(profile, size)) : 0));
  const firstSteps = FIRST_STEPS.map(({ factor, frameWeights, binWeight }) => {
    const stft = new Stft(workspace, factor * size, 2, sineWindow);
    const frames = (count - stft.size) / stft.hop + 1;
    const [weights, powers] = [
      workspace.store(Float32Array.from(frameWeights)),
      workspace.allocate(frames * stft.rowBytes),
    ];
    return { stft, frames, weights, powers, reach: frameWeights.length >> 1, binWeight, noise: noiseRows(stft) };
  });
  const last = new Stft(workspace, size, 4, hannWindow);
  const lastNoise = noiseRows(last);

  function addEstimate(
    { stft, frames, weights, powers, reach, binWeight, noise }: (typeof firstSteps)[number],
    channel: number,
  ): void {
    const { rowBytes, bins } = stft;
    const hopBytes = stft.hop * FLOAT_BYTES;
    for (let ahead = 0, frame = -reach; ahead < frames; ahead++, frame++) {
      stft.analyse(noisy + ahead * hopBytes);
      stft.powers(powers + ahead * rowBytes);
      if (frame < reach) continue;
      kernels.blendRows(blended, powers + (frame - reach) * rowBytes, rowBytes, weights, 2 * reach + 1, bins);
      kernels.smoothRow(gains, blended, binWeight, bins);
      kernels.shrinkGains(gains, gains, noise[channel], OVERSUBTRACTION, bins);
      stft.analyse(noisy + frame * hopBytes);
      stft.scale(gains);
      stft.addTo(estimate + frame * hopBytes);
    }
  }

  function filter(channel: number): void {
    for (let start = margin - size + last.hop; start < count - margin; start += last.hop) {
      last.analyse(estimate + start * FLOAT_BYTES);
      last.powers(gains);
      // The estimate is the sum of the first steps', not their mean.
      kernels.wienerGains(gains, gains, lastNoise[channel], FIRST_STEPS.length ** 2, last.bins);
      last.analyse(noisy + start * FLOAT_BYTES);
      last.scale(gains);
      last.addTo(filtered + start * FLOAT_BYTES);
    }
  }

  return byChannel(setup, {
    partFrames,
    margin,
    process({ samples, channel, kept }) {
      if (!profiles[channel]) return;
      workspace.floats(noisy, count).set(samples);
      workspace.floats(estimate, count).fill(0);
      const output = workspace.floats(filtered, count).fill(0);
      for (const step of firstSteps) addEstimate(step, channel);
      filter(channel);
      blend(samples, output, kept, minGain);
    },
  });
};
