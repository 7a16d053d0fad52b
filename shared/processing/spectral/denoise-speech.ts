// Runs the speech model on each channel, at the model's rate. What lies above the model's band follows the gain that
// the model gives the top of that band, so that sibilants keep their air and the hiss between them goes.
import type { Sound } from '../../audio/loops/sound.ts';
import { resampled } from '../../dsp/resampler.ts';
import { readPadded, type Signal } from '../../dsp/signal.ts';
import { Workspace } from '../../dsp/workspace.ts';
import { roundUp } from '../../io/bytes.ts';
import type { ProcessorFactory } from '../processor.ts';
import { byChannel } from '../repair/by-channel.ts';
import { MODEL_HOP, MODEL_RATE, speechIn } from './speech-model.ts';

export interface SpeechSettings {
  /** For each channel, what brings it to the level at which the model works best. */
  gains: number[];
  /** The gain of what is all noise. */
  minGain: number;
}

const PART_SECONDS = 8;
const MAX_PART_FRAMES = 1 << 20;
const WARM_UP_SECONDS = 1;
const LOOK_AHEAD_SECONDS = 0.08;
const SEAM_SECONDS = 0.03;

/** The RMS of loud syllables that suits the model. At 30 dB less, it takes much of the speech for noise. */
const MODEL_LEVEL = 0.15;
const EXCERPTS = { count: 200, seconds: 0.05, loudShare: 0.03 };

/** Samples the audio, so that a preview gets the same gains at once. */
export async function gainsForModel(sound: Sound, sampleRate: number): Promise<number[]> {
  const { channels, frames } = sound;
  const length = Math.ceil(EXCERPTS.seconds * sampleRate);
  const count = Math.min(EXCERPTS.count, Math.ceil(frames / length));
  const excerpt = new Float64Array(length * channels);
  const powers = Array.from({ length: channels }, () => new Float64Array(count));
  for (let index = 0; index < count; index++) {
    await sound.read(Math.floor((index * frames) / count), excerpt.fill(0));
    excerpt.forEach((sample, at) => (powers[at % channels][index] += Number.isFinite(sample) ? sample ** 2 : 0));
  }
  return powers.map((all) => {
    const heard = all.filter((power) => power > 0).sort();
    const loud = heard.at(-1 - Math.floor(EXCERPTS.loudShare * heard.length));
    return loud ? MODEL_LEVEL / Math.sqrt(loud / length) : 1;
  });
}

function resample(workspace: Workspace, samples: Float64Array, from: number, to: number, count: number): Float64Array {
  workspace.freeAll();
  const input: Signal = {
    channels: 1,
    start: 0,
    end: samples.length,
    *read(start, frames, target) {
      workspace.doubles(target, frames).set(samples.subarray(start, start + frames));
      yield* [];
    },
  };
  const output = workspace.allocate(count * 8);
  // The input never waits, so the reading ends at its first step.
  readPadded(workspace, resampled(workspace, input, from, to), 0, count, output).next();
  return workspace.doubles(output, count).slice();
}

/** A high-pass that leaves little but the top octave. */
const treble = (samples: Float64Array, at: number): number =>
  samples[at] - 4 * samples[at - 1] + 6 * samples[at - 2] - 4 * samples[at - 3] + samples[at - 4];

/** For any of the model's samples, the share of the treble that the model keeps there. */
function trebleGains(noisy: Float64Array, speech: Float64Array): (position: number) => number {
  const gains = new Float64Array(noisy.length / MODEL_HOP + 2).map((_, hop) => {
    let [kept, all] = [0, 0];
    const end = Math.min(noisy.length, (hop + 0.5) * MODEL_HOP);
    for (let at = Math.max(4, (hop - 0.5) * MODEL_HOP); at < end; at++) {
      kept += treble(speech, at) * treble(noisy, at);
      all += treble(noisy, at) ** 2;
    }
    return all > 0 ? Math.max(0, Math.min(1, kept / all)) : 0;
  });
  return (position) => {
    const hop = Math.floor(position / MODEL_HOP);
    return gains[hop] + (gains[hop + 1] - gains[hop]) * (position / MODEL_HOP - hop);
  };
}

export const createSpeechDenoiser: ProcessorFactory<SpeechSettings> = ({ gains, minGain }, setup) => {
  const { sampleRate, isLoop } = setup;
  const workspace = new Workspace();
  const [margin, lookAhead, seamFrames] = [WARM_UP_SECONDS, LOOK_AHEAD_SECONDS, SEAM_SECONDS].map((seconds) =>
    Math.ceil(seconds * sampleRate),
  );
  const partFrames = Math.min(MAX_PART_FRAMES, Math.ceil(PART_SECONDS * sampleRate));
  const ratio = MODEL_RATE / sampleRate;

  /** From a fresh start. The last `lookAhead` samples are of no use. */
  function clean(samples: Float64Array, gain: number): Float64Array {
    const noisy = resample(workspace, samples, sampleRate, MODEL_RATE, roundUp(samples.length * ratio, MODEL_HOP));
    const speech = speechIn(noisy, gain);
    const gainAt = trebleGains(noisy, speech);
    // The treble's gain goes on all the samples, so within the model's band it is taken out again.
    const rest = speech.map((sample, at) => sample - gainAt(at) * noisy[at]);
    const cleaned = resample(workspace, rest, MODEL_RATE, sampleRate, samples.length);
    return cleaned.map((sample, at) => sample + gainAt(at * ratio) * samples[at]);
  }

  return byChannel(setup, {
    partFrames,
    margin,
    process({ samples, channel, firstFrame, kept }) {
      // After the silence that precedes the audio, the model would take the noise for a voice that starts.
      const first = isLoop ? 0 : Math.max(0, Math.min(kept.start, -firstFrame));
      const cleaned = new Float64Array(samples.length);
      cleaned.set(clean(samples.subarray(first, kept.end + lookAhead), gains[channel]), first);
      const end = margin + partFrames;
      if (kept.end > end - seamFrames) {
        // The next part's model has heard less, so this part fades to what that one makes of the same moment.
        const next = clean(samples.subarray(partFrames, end + lookAhead), gains[channel]);
        for (let at = end - seamFrames; at < end; at++)
          cleaned[at] += (next[at - partFrames] - cleaned[at]) * (1 - (end - at) / seamFrames);
      }
      for (let at = kept.start; at < kept.end; at++) samples[at] = minGain * samples[at] + (1 - minGain) * cleaned[at];
    },
  });
};
