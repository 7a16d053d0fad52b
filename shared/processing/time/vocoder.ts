// Stretches audio and keeps its pitch: a phase vocoder in which every bin turns with the peak that it belongs to (Laroche
// and Dolson, 1999). All channels turn alike, so the phases between them stay.
//
// A peak's rotation builds up from window to window, and yet any part of the output must be made without all that came
// before it. So the windows form sections. In each, the rotation builds up from 0, while the one that the section before
// ended with fades out. That detunes a partial by half a cycle a section at most, and nothing older than the section
// before matters. A loop is a whole number of sections, so its output repeats exactly.
import { FLOAT_BYTES } from '../../dsp/stft/stft.ts';
import type { Address } from '../../io/kernel-module.ts';
import type { ProcessorInput, ProcessorSetup } from '../processor.ts';
import { VocoderWorkspace } from './kernels.ts';
import { Schedule, type Source } from './schedule.ts';
import { Channels, Spectra } from './spectra.ts';

/** Half a cycle in this time is less than a cent at 55 Hz. */
const SECTION_SECONDS = 18;
const BLOCK_SAMPLES = 1 << 16;

/** What is known of one window. */
interface Analysis extends Source {
  spectra: Address;
  magnitudes: Address;
  owners: Address;
  tracks: Address;
  peaks: number;
}

/** The stretched audio, which can be read anywhere. It is quickest when each read starts no earlier than the last. */
export class Vocoder implements ProcessorInput {
  readonly #workspace = new VocoderWorkspace();
  readonly #input: ProcessorInput;
  readonly #setup: ProcessorSetup;
  readonly #spectra: Spectra;
  readonly #schedule: Schedule;
  /** So many sections take so many windows. */
  readonly #period: { sections: number; windows: number };
  readonly #blockFrames: number;
  readonly #extremes: Address;
  readonly #rotors: Address;
  readonly #beforeOnset: Address;
  readonly #result: Address;
  /** The input from `start` on. */
  readonly #heard: { audio: Channels; start: number };
  /** The windows before `#nextWindow`, added up from `start` on. */
  readonly #made: { sums: Address[]; weights: Address; start: number };
  #current: Analysis;
  #former: Analysis;
  #nextWindow = Infinity;

  /** `size` is that of a window. Where the output will be played `speed` times as fast, the sections are that much longer. */
  constructor(input: ProcessorInput, setup: ProcessorSetup, size: number, speed = 1) {
    const { channels, outputFrames } = setup;
    const workspace = this.#workspace;
    this.#input = input;
    this.#setup = setup;
    this.#spectra = new Spectra(workspace, size, channels);
    this.#schedule = new Schedule(input, setup, size);
    const sectionFrames = Math.max(size, SECTION_SECONDS * setup.sampleRate * speed);
    this.#period = {
      sections: setup.isLoop ? Math.max(1, Math.floor(outputFrames / sectionFrames)) : 1,
      windows: Math.round(this.#schedule.windowsIn(setup.isLoop ? outputFrames : sectionFrames)),
    };
    this.#blockFrames = Math.max(size, Math.ceil(BLOCK_SAMPLES / channels));

    const rows = (count: number): Address => workspace.allocate(count * this.#spectra.rowBytes);
    [this.#current, this.#former] = [0, 1].map(() => ({
      ...{ spectra: this.#spectra.allocate(), magnitudes: rows(1), owners: rows(1), tracks: rows(2) },
      ...{ centre: 0, onset: null, peaks: 0 },
    }));
    [this.#extremes, this.#rotors, this.#beforeOnset] = [rows(1), rows(2), rows(1)];
    this.#result = workspace.allocate(this.#blockFrames * channels * 8);
    this.#heard = { audio: new Channels(workspace, channels, this.#blockFrames + size), start: Infinity };
    const sums = (): Address => workspace.allocate((this.#blockFrames + 2 * size) * FLOAT_BYTES);
    this.#made = { sums: Array.from({ length: channels }, sums), weights: sums(), start: Infinity };
  }

  async read(startFrame: number, target: Float64Array): Promise<void> {
    const { channels } = this.#setup;
    const blockSamples = this.#blockFrames * channels;
    for (let done = 0; done < target.length; done += blockSamples) {
      const samples = Math.min(blockSamples, target.length - done);
      await this.#makeBlock(startFrame + done / channels, samples / channels);
      target.set(this.#workspace.doubles(this.#result, samples), done);
    }
  }

  async #makeBlock(start: number, frames: number): Promise<void> {
    const { kernels } = this.#workspace;
    const { channels, span } = this.#setup;
    const { size, rowBytes, weights: windowWeights } = this.#spectra;
    const made = this.#made;
    // The sums begin a window early, so that each window that reaches into the block lies wholly within them.
    const first = Math.floor(this.#schedule.windowsIn(start - size / 2 - span.start));
    const earliest = this.#earliestNeededFor(first);
    if (start - size < made.start || this.#nextWindow < earliest) this.#restart(earliest);
    this.#moveSumsTo(start - size);

    for (; this.#schedule.targetOf(this.#nextWindow) - size / 2 < start + frames; this.#nextWindow++) {
      const window = this.#nextWindow;
      const section = this.#sectionOf(window);
      const [from, to] = [this.#firstOf(section), this.#firstOf(section + 1)];
      await this.#analyse(window, window === from);
      const offset = this.#schedule.targetOf(window) - size / 2 - made.start;
      if (offset < 0) continue;
      const { spectra, owners, tracks, peaks } = this.#current;
      kernels.makeRotors(tracks, rowBytes, peaks, (to - window) / (to - from), this.#rotors);
      this.#spectra.synthesise(spectra, owners, this.#rotors, made.sums, offset);
      kernels.addRow(windowWeights, made.weights + offset * FLOAT_BYTES, size);
    }
    const lead = size * FLOAT_BYTES;
    for (const [channel, sums] of made.sums.entries()) {
      kernels.divideChannel(sums + lead, made.weights + lead, this.#result + channel * 8, channels * 8, frames);
    }
  }

  #sectionOf(window: number): number {
    return Math.floor((window * this.#period.sections) / this.#period.windows);
  }

  #firstOf(section: number): number {
    return Math.ceil((section * this.#period.windows) / this.#period.sections);
  }

  #earliestNeededFor(window: number): number {
    const first = this.#firstOf(this.#sectionOf(window) - 1);
    // An onset may have begun a window's length earlier.
    const lead = Math.ceil(this.#schedule.windowsIn(this.#spectra.size)) + 2;
    return (this.#setup.isLoop ? first : Math.min(window, Math.max(0, first))) - lead;
  }

  #restart(window: number): void {
    this.#nextWindow = window;
    this.#made.start = -Infinity;
    this.#current.onset = null;
  }

  #moveSumsTo(start: number): void {
    const { view } = this.#workspace;
    const made = this.#made;
    const room = (this.#blockFrames + 2 * this.#spectra.size) * FLOAT_BYTES;
    const dropped = Math.min(room, (start - made.start) * FLOAT_BYTES);
    for (const row of [...made.sums, made.weights]) {
      view.copyWithin(row, row + dropped, row + room);
      view.fill(0, row + room - dropped, row + room);
    }
    made.start = start;
  }

  async #analyse(window: number, startsSection: boolean): Promise<void> {
    const { kernels, view } = this.#workspace;
    const { size, bins, rowBytes } = this.#spectra;
    const [current, former] = [this.#former, this.#current];
    [this.#current, this.#former] = [current, former];
    Object.assign(current, await this.#schedule.sourceOf(window));
    const [heard, start] = [this.#heard, current.centre - size / 2];
    if (start < heard.start || start > heard.start + this.#blockFrames) {
      await heard.audio.load(this.#input, start);
      heard.start = start;
    }
    this.#spectra.analyseAll(heard.audio, start - heard.start, current.spectra, current.magnitudes);
    current.peaks = kernels.findPeaks(current.magnitudes, bins, this.#extremes, current.owners);
    if (current.onset !== null && current.onset !== former.onset) {
      view.copyWithin(this.#beforeOnset, former.magnitudes, former.magnitudes + rowBytes);
    }
    if (window <= 0 && !this.#setup.isLoop) {
      view.fill(0, current.tracks, current.tracks + 2 * rowBytes);
      return;
    }
    kernels.followPeaks(
      this.#extremes,
      current.peaks,
      current.magnitudes,
      current.onset === null ? 0 : this.#beforeOnset,
      current.spectra,
      former.spectra,
      this.#setup.channels,
      rowBytes,
      size,
      current.centre - former.centre,
      this.#schedule.targetOf(window) - this.#schedule.targetOf(window - 1),
      former.owners,
      former.tracks,
      current.tracks,
      startsSection,
    );
  }
}
