// Takes a share of one band out of the audio, with no shift of phase.
import { FLOAT_BYTES, frameSizeFor, hannWindow, Stft, stftModule } from '../../dsp/stft/stft.ts';
import { KernelWorkspace } from '../../io/kernel-module.ts';
import type { Band } from '../../model/metadata.ts';
import type { ProcessorFactory } from '../processor.ts';
import { byChannel } from '../repair/by-channel.ts';

/** The band, and what lies below it, each span this many bins, as far as the limits of the window allow. */
const BINS_IN_BAND = 32;
const WINDOW_SECONDS = { min: 0.04, max: 1 };
const OVERLAP = 4;
const MIN_PART_FRAMES = 1 << 17;

export const createAttenuator: ProcessorFactory<Band & { gain: number }> = ({ low, high, gain }, setup) => {
  const { sampleRate } = setup;
  const seconds = BINS_IN_BAND / Math.min(high - low, low || Infinity);
  const size = frameSizeFor(Math.max(WINDOW_SECONDS.min, Math.min(WINDOW_SECONDS.max, seconds)), sampleRate);
  const workspace = new KernelWorkspace(stftModule);
  const stft = new Stft(workspace, size, OVERLAP, hannWindow);
  // A tone spreads over its neighbouring bins, so one on the band's edge needs those beyond the edge too.
  const [first, last] = [(low * size) / sampleRate - 1.5, (high * size) / sampleRate + 1.5];
  const shares = workspace.store(new Float32Array(stft.bins).map((_, bin) => Number(bin >= first && bin <= last)));
  const partFrames = Math.max(MIN_PART_FRAMES, 4 * size);
  const count = partFrames + 2 * size;
  const [whole, band] = [0, 1].map(() => workspace.allocate(count * FLOAT_BYTES));
  return byChannel(setup, {
    partFrames,
    margin: size,
    process({ samples, kept }) {
      workspace.floats(whole, count).set(samples);
      const inBand = workspace.floats(band, count).fill(0);
      for (let start = kept.start - (kept.start % stft.hop) - size + stft.hop; start < kept.end; start += stft.hop) {
        stft.analyse(whole + start * FLOAT_BYTES);
        stft.scale(shares);
        stft.addTo(band + start * FLOAT_BYTES);
      }
      for (let index = kept.start; index < kept.end; index++) samples[index] -= (1 - gain) * inBand[index];
    },
  });
};
