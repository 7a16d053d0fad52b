// Microsoft ADPCM. A block's header has four fields, each for every channel in turn: the predictor's number, the
// step, the second sample and the first. Signed codes follow, interleaved, the high nibble first.
import type { AudioFormat } from '../model/audio.ts';
import type { Codec } from './codec.ts';
import { clamp, readInt16LE, saturate, writeInt16LE } from './int16.ts';
import { wavBlockCodec } from './wav-blocks.ts';

/** The weights of the last sample and of the one before it, in 256ths. */
type Predictor = [number, number];

export const MS_ADPCM_COEFFICIENTS: Predictor[] = [
  [256, 0],
  [512, -256],
  [0, 0],
  [192, 64],
  [240, 0],
  [460, -208],
  [392, -232],
];
/** By the magnitude of a code, in 256ths. */
const STEP_FACTORS = [230, 230, 230, 230, 307, 409, 512, 614, 768];
const MIN_STEP = 16;
/** Only damaged audio gets here. It keeps the arithmetic within 32 bits. */
const MAX_STEP = 1 << 21;
/** Some decoders hold the step in 16 bits. */
const MAX_WRITTEN_STEP = 32767;
const HEADER_BYTES = 7;
const HEADER_FRAMES = 2;
/** A header has one byte for the predictor's number. */
const MAX_PREDICTORS = 256;
const STEP_ESTIMATE_FRAMES = 4;

const predictorsOf = ({ coefficients }: AudioFormat): Predictor[] =>
  coefficients?.length ? coefficients.slice(0, MAX_PREDICTORS) : MS_ADPCM_COEFFICIENTS;

const weigh = (weights: Predictor, last: number, beforeLast: number): number =>
  (Math.imul(last, weights[0]) + Math.imul(beforeLast, weights[1])) | 0;

/** Rounds down, as libsndfile and sox do. */
const predict = (weights: Predictor, last: number, beforeLast: number): number => weigh(weights, last, beforeLast) >> 8;

const nextStep = (step: number, code: number): number =>
  clamp(Math.imul(step, STEP_FACTORS[Math.abs(code)]) >> 8, MIN_STEP, MAX_STEP);

/** The step at which the first codes come out near 3, where it neither grows nor shrinks much. */
function firstStep(weights: Predictor, values: Int16Array): number {
  const end = Math.min(values.length, HEADER_FRAMES + STEP_ESTIMATE_FRAMES);
  let sum = 0;
  for (let frame = HEADER_FRAMES; frame < end; frame++) {
    sum += Math.abs(values[frame] - predict(weights, values[frame - 1], values[frame - 2]));
  }
  return clamp((sum / (3 * STEP_ESTIMATE_FRAMES)) | 0, MIN_STEP, MAX_WRITTEN_STEP);
}

/**
 * Fills `codes` and gives the squared error, or gives up once that reaches `errorToBeat`. ffmpeg's decoder rounds its
 * predictions toward zero, and with some predictors drifts far from ours, so its error counts as well.
 */
function tryPredictor(weights: Predictor, values: Int16Array, codes: Int8Array, errorToBeat: number): number {
  let step = firstStep(weights, values);
  let beforeLast = values[0];
  let last = values[1];
  let driftedBeforeLast = beforeLast;
  let driftedLast = last;
  let error = 0;
  for (let frame = HEADER_FRAMES; frame < values.length && error < errorToBeat; frame++) {
    const predicted = predict(weights, last, beforeLast);
    let code = clamp(Math.floor((values[frame] - predicted) / step + 0.5) | 0, -8, 7);
    while (nextStep(step, code) > MAX_WRITTEN_STEP) code -= Math.sign(code);
    codes[frame] = code;
    beforeLast = last;
    last = saturate(predicted + Math.imul(code, step));
    const driftedPrediction = (weigh(weights, driftedLast, driftedBeforeLast) / 256) | 0;
    driftedBeforeLast = driftedLast;
    driftedLast = saturate(driftedPrediction + Math.imul(code, step));
    step = nextStep(step, code);
    const miss = values[frame] - last;
    const driftedMiss = values[frame] - driftedLast;
    error += miss * miss + driftedMiss * driftedMiss;
  }
  return error;
}

export const msAdpcm: Codec = wavBlockCodec({
  name: 'Microsoft ADPCM',
  header: { bytes: HEADER_BYTES, frames: HEADER_FRAMES },
  codedFrames: (byteCount, channels) => Math.floor((2 * byteCount) / channels),
  channelDecoder(format) {
    const { channels } = format;
    const predictors = predictorsOf(format);
    return (bytes, at, channel, values) => {
      const weights = predictors[bytes[at + channel]] ?? predictors[0];
      const words = at + channels + 2 * channel;
      const body = at + HEADER_BYTES * channels;
      let step = readInt16LE(bytes, words);
      let last = (values[1] = readInt16LE(bytes, words + 2 * channels));
      let beforeLast = (values[0] = readInt16LE(bytes, words + 4 * channels));
      for (let frame = HEADER_FRAMES, nibble = channel; frame < values.length; frame++, nibble += channels) {
        const code = (bytes[body + (nibble >> 1)] << (24 + 4 * (nibble & 1))) >> 28;
        const predicted = predict(weights, last, beforeLast);
        beforeLast = last;
        values[frame] = last = saturate(predicted + Math.imul(code, step));
        step = nextStep(step, code);
      }
    };
  },
  channelEncoder(format) {
    const { channels } = format;
    const predictors = predictorsOf(format);
    const { frames } = msAdpcm.block(format);
    let codes = new Int8Array(frames);
    let trialCodes = new Int8Array(frames);
    return (bytes, at, channel, values) => {
      let best = 0;
      let leastError = Infinity;
      for (let number = 0; number < predictors.length; number++) {
        const error = tryPredictor(predictors[number], values, trialCodes, leastError);
        if (error >= leastError) continue;
        best = number;
        leastError = error;
        const spare = codes;
        codes = trialCodes;
        trialCodes = spare;
      }
      const words = at + channels + 2 * channel;
      const body = at + HEADER_BYTES * channels;
      bytes[at + channel] = best;
      writeInt16LE(bytes, words, firstStep(predictors[best], values));
      writeInt16LE(bytes, words + 2 * channels, values[1]);
      writeInt16LE(bytes, words + 4 * channels, values[0]);
      for (let frame = HEADER_FRAMES, nibble = channel; frame < frames; frame++, nibble += channels) {
        bytes[body + (nibble >> 1)] |= (codes[frame] & 15) << (4 - 4 * (nibble & 1));
      }
    };
  },
});
