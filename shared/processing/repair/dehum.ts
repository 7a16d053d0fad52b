// Hum is fitted to windows of some seconds that overlap by half, and the audio between two middles fades from one fit to
// the next.
import { LowRateAudio, type LowSpectra } from '../../audio/analysis/damage/harmonics.ts';
import type { FrameRange } from '../../model/time-map.ts';
import type { PartProcessor, ProcessorFactory, ProcessorInput, ProcessorSetup } from '../processor.ts';
import { fitHum, type HumFit } from './hum-fit.ts';
import { RepairWorkspace } from './kernels.ts';

export interface DehumSettings {
  hertz: number;
  /** Of the whole audio. */
  frames: number;
}

const PART_SECONDS = 2;
const PARTS_BETWEEN_FITS = 3;
const MIN_SPECTRA = 8;

/** A channel's hum, with the frame of its first phase and the step to the next. */
type PlacedHum = HumFit & Pick<LowSpectra, 'firstMiddle' | 'hopFrames'>;

class Dehummer implements PartProcessor {
  readonly partFrames: number;
  readonly #settings: DehumSettings;
  readonly #setup: ProcessorSetup;
  readonly #samples: Float64Array;
  readonly #workspace = new RepairWorkspace();
  readonly #hum: number;
  /** The last fits, by the first frame of their windows. */
  #fits = new Map<number, (PlacedHum | null)[]>();

  constructor(settings: DehumSettings, setup: ProcessorSetup) {
    this.partFrames = Math.ceil(PART_SECONDS * setup.sampleRate);
    this.#settings = settings;
    this.#setup = setup;
    this.#samples = new Float64Array(this.partFrames * setup.channels);
    this.#hum = this.#workspace.allocate(8 * this.partFrames);
  }

  async render(input: ProcessorInput, part: FrameRange): Promise<Float64Array> {
    const { channels } = this.#setup;
    const spacing = PARTS_BETWEEN_FITS * this.partFrames;
    const before = Math.floor(part.start / spacing) * spacing;
    const windows = [this.#windowRound(before), this.#windowRound(before + spacing)];
    const fits = new Map<number, (PlacedHum | null)[]>();
    for (const window of windows)
      fits.set(
        window.start,
        fits.get(window.start) ?? this.#fits.get(window.start) ?? (await this.#fit(input, window)),
      );
    this.#fits = fits;

    const samples = this.#samples.subarray(0, (part.end - part.start) * channels);
    const hum = this.#workspace.doubles(this.#hum, part.end - part.start);
    await input.read(part.start, samples);
    for (let channel = 0; channel < channels; channel++) {
      hum.fill(0);
      [...fits.values()].forEach((fit, index) => {
        const shareAt = (frame: number): number =>
          fits.size === 1 ? 1 : 1 - Math.abs(frame - before - index * spacing) / spacing;
        const own = fit[channel];
        if (own) this.#addHum(own, part, shareAt);
      });
      subtractUnlessSilent(samples, channel, channels, hum);
    }
    return samples;
  }

  /** At an end of the audio, or of a loop, the window moves inward. */
  #windowRound(middle: number): FrameRange {
    const { start, end } = this.#setup.isLoop ? this.#setup.span : { start: 0, end: this.#settings.frames };
    const length = 2 * PARTS_BETWEEN_FITS * this.partFrames;
    const first = Math.max(start, Math.min(middle - length / 2, end - length));
    return { start: first, end: Math.min(end, first + length) };
  }

  async #fit(input: ProcessorInput, { start, end }: FrameRange): Promise<(PlacedHum | null)[]> {
    const audio = new LowRateAudio(this.#setup, end - start);
    for (let frame = start; frame < end; frame += this.partFrames) {
      const samples = this.#samples.subarray(0, (end - frame) * this.#setup.channels);
      await input.read(frame, samples);
      audio.push(samples);
    }
    return audio.spectra().map((spectra) => {
      const { count, firstMiddle, hopFrames } = spectra;
      if (count < MIN_SPECTRA) return null;
      return { ...fitHum(spectra, this.#settings.hertz), firstMiddle: start + firstMiddle, hopFrames };
    });
  }

  /** Between two spectra, the phase and the gain move in straight lines. */
  #addHum(
    { hertz, phases, gains, harmonics, firstMiddle, hopFrames }: PlacedHum,
    part: FrameRange,
    shareAt: (frame: number) => number,
  ): void {
    const speed = (2 * Math.PI * hertz) / this.#setup.sampleRate;
    for (let start = part.start; start < part.end;) {
      const hop = Math.floor((start - firstMiddle) / hopFrames);
      const end = Math.min(part.end, Math.floor(firstMiddle + (hop + 1) * hopFrames) + 1);
      const index = Math.max(0, Math.min(phases.length - 2, hop));
      const placeOf = (frame: number): number => (frame - firstMiddle) / hopFrames - index;
      const gainAt = (frame: number): number =>
        shareAt(frame) * (gains[index] + (gains[index + 1] - gains[index]) * Math.max(0, Math.min(1, placeOf(frame))));
      const drift = phases[index + 1] - phases[index];
      const phase = speed * (start - firstMiddle) + phases[index] + drift * placeOf(start);
      for (const { multiple, real, imaginary } of harmonics) {
        const amplitude = Math.hypot(real, imaginary);
        this.#workspace.kernels.addTone(
          this.#hum + 8 * (start - part.start),
          end - start,
          multiple * phase + Math.atan2(imaginary, real),
          multiple * (speed + drift / hopFrames),
          amplitude * gainAt(start),
          amplitude * gainAt(end),
        );
      }
      start = end;
    }
  }
}

/** Digital silence has no hum to take away. */
function subtractUnlessSilent(samples: Float64Array, channel: number, channels: number, hum: Float64Array): void {
  let previous = 0;
  for (let frame = 0, at = channel; frame < hum.length; frame++, at += channels) {
    const sample = samples[at];
    if (sample !== 0 || previous !== 0 || samples[at + channels]) samples[at] -= hum[frame];
    previous = sample;
  }
}

export const createDehummer: ProcessorFactory<DehumSettings> = (settings, setup) => new Dehummer(settings, setup);
