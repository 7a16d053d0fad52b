// What the repairs read before they start. For hum and noise, excerpts keep the time from growing with the length.
import { LowRateAudio } from '../../audio/analysis/damage/harmonics.ts';
import { HUM_EXCERPT_SECONDS } from '../../audio/analysis/damage/hum-finder.ts';
import { findMains } from '../../audio/analysis/damage/mains.ts';
import type { Plateau } from '../../audio/analysis/damage/plateau.ts';
import { analyse } from '../../audio/analysis/table.ts';
import { channelOf, readFrames, type Sound } from '../../audio/loops/sound.ts';
import { FLOAT_BYTES, frameSizeFor, hannWindow, Stft, stftModule } from '../../dsp/stft/stft.ts';
import { KernelWorkspace } from '../../io/kernel-module.ts';
import { throwIfCancelled, type JobControl } from '../../job-control.ts';
import type { Hum } from '../../model/measurements.ts';
import type { FrameRange } from '../../model/time-map.ts';
import type { DenoiseSettings } from './denoise.ts';
import { findNoise } from './find-noise.ts';
import { noiseAtSize, noisePower, profileOf, type NoiseProfile } from './noise-profile.ts';

export interface Survey {
  sound: Sound;
  span: FrameRange;
  /** Whether to read less. */
  preview: boolean;
  control: JobControl;
}

/** A span that is all clipped shows its corners only from outside. */
const CLIPPING_MARGIN_SECONDS = 0.02;
const MAX_HUM_EXCERPTS = 24;
const NOISE_WINDOW_SECONDS = 0.04;
/** In windows. */
const NOISE_EXCERPT = 16;
const MAX_NOISE_SAMPLES = 1 << 21;
const MIN_NOISE_EXCERPTS = 8;

/** Each channel's levels of clipping. A span with too little clipping to tell gets those of the whole audio. */
export async function surveyClipping({ sound, span, control }: Survey): Promise<Plateau[][]> {
  const levelsOf = async (startFrame: number, endFrame: number): Promise<Plateau[][]> =>
    (await analyse(sound, { ...sound, startFrame, endFrame }, { clipLevels: {} }, control)).clipLevels;
  const margin = Math.ceil(CLIPPING_MARGIN_SECONDS * sound.sampleRate);
  const [start, end] = [Math.max(0, span.start - margin), Math.min(sound.frames, span.end + margin)];
  const own = await levelsOf(start, end);
  return own.flat().length > 0 || end - start === sound.frames ? own : levelsOf(0, sound.frames);
}

/** Up to `count` excerpts, spread evenly from one end of a range to the other. */
function excerptsOf({ start, end }: FrameRange, frames: number, count: number): FrameRange[] {
  const length = Math.min(count, Math.ceil((end - start) / frames));
  return Array.from({ length }, (_, index) => {
    const first = start + (length > 1 ? Math.floor((index * (end - start - frames)) / (length - 1)) : 0);
    return { start: first, end: Math.min(end, first + frames) };
  });
}

/** The first hum that an excerpt has. Round a short span, it listens to the neighbouring audio too. */
export async function surveyHum({ sound, span, preview, control }: Survey, given?: number): Promise<Hum | null> {
  const frames = Math.ceil(HUM_EXCERPT_SECONDS * sound.sampleRate);
  const spare = Math.max(0, frames - (span.end - span.start)) >> 1;
  const range = { start: Math.max(0, span.start - spare), end: Math.min(sound.frames, span.end + spare) };
  for (const { start, end } of excerptsOf(range, frames, preview ? 3 : MAX_HUM_EXCERPTS)) {
    throwIfCancelled(control);
    const audio = new LowRateAudio(sound, frames);
    for (let frame = start; frame < end; frame += 1 << 15)
      audio.push(await readFrames(sound, frame, Math.min(end, frame + (1 << 15))));
    const mains = findMains(audio.spectra(), given);
    if (mains) return mains;
  }
  return null;
}

export const noiseWindowSize = (sampleRate: number): number =>
  Math.max(128, frameSizeFor(NOISE_WINDOW_SECONDS, sampleRate));

/** For each channel, the samples of each excerpt. */
async function readExcerpts({ sound, preview, control }: Survey, range: FrameRange): Promise<Float32Array[][]> {
  const frames = NOISE_EXCERPT * noiseWindowSize(sound.sampleRate);
  const count = Math.max(
    MIN_NOISE_EXCERPTS,
    Math.floor(MAX_NOISE_SAMPLES / (frames * sound.channels * (preview ? 2 : 1))),
  );
  const channels = Array.from({ length: sound.channels }, (): Float32Array[] => []);
  for (const { start, end } of excerptsOf(range, frames, count)) {
    throwIfCancelled(control);
    const samples = await readFrames(sound, start, end);
    channels.forEach((excerpts, channel) =>
      excerpts.push(new Float32Array(channelOf(samples, sound.channels, channel))),
    );
  }
  return channels;
}

/** Gives a function that finds the powers of the frames of excerpts. */
function powerMeter(size: number, overlap: number): (excerpts: readonly Float32Array[]) => Float32Array[] {
  const workspace = new KernelWorkspace(stftModule);
  const stft = new Stft(workspace, size, overlap, hannWindow);
  const [frame, row] = [workspace.allocate(size * FLOAT_BYTES), workspace.allocate(stft.rowBytes)];
  return (excerpts) =>
    excerpts.flatMap((samples) =>
      Array.from({ length: Math.floor((samples.length - size) / stft.hop) + 1 }, (_, index) => {
        workspace.floats(frame, size).set(samples.subarray(index * stft.hop, index * stft.hop + size));
        stft.analyse(frame);
        stft.powers(row);
        return workspace.floats(row, stft.bins).slice();
      }),
    );
}

/** Of three sizes of window, the one under which the audio rises above the noise in the fewest bins. */
function sparsestSize(excerpts: readonly Float32Array[], profile: NoiseProfile, least: number): number {
  const some = excerpts.filter((_, index) => index % Math.ceil(excerpts.length / 10) === 0);
  const costs = [1, 2, 4].map((factor) => {
    const noise = noiseAtSize(profile, factor * least);
    const rows = powerMeter(factor * least, 2)(some);
    let cost = 0;
    for (const row of rows)
      for (let bin = 0; bin < row.length; bin++) cost += Math.log(1 + row[bin] / (5 * noise[bin]));
    // A longer window also smears attacks, so it must be clearly sparser.
    return rows.length > 0 ? (cost / (rows.length * noise.length)) * factor ** 0.06 : Infinity;
  });
  return least * 2 ** Math.max(0, costs.indexOf(Math.min(...costs)));
}

interface Noise extends Omit<DenoiseSettings, 'minGain'> {
  /** Of the noisiest channel. */
  rms: number;
}

/** Each channel's noise, from a range that holds nothing else or from the pauses. */
export async function surveyNoise(survey: Survey, given?: FrameRange): Promise<Noise> {
  const { sound, span } = survey;
  const least = noiseWindowSize(sound.sampleRate);
  const powersOf = powerMeter(least, 2);
  const audio = await readExcerpts(survey, span);
  const profiles = (given ? await readExcerpts(survey, given) : audio).map((excerpts) => {
    const rows = powersOf(excerpts);
    const profile = given ? profileOf(rows) : findNoise(rows);
    return profile && noisePower(profile) > 0 ? profile : null;
  });
  const levels = profiles.map((profile) => (profile ? Math.sqrt(noisePower(profile)) : 0));
  const channel = levels.indexOf(Math.max(...levels));
  const profile = profiles[channel];
  return { profiles, size: profile ? sparsestSize(audio[channel], profile, least) : least, rms: levels[channel] };
}
