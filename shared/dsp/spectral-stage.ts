// Filters and changes the rate by a ratio of small whole numbers: overlapping blocks are transformed at one size, and
// transformed back at another.
import { roundUp } from '../io/bytes.ts';
import { loadFft, planFft, type FftPlan } from './fft.ts';
import { kaiser } from './kaiser.ts';
import { SlidingWindow, type Signal, type Reading } from './signal.ts';
import type { Workspace } from './workspace.ts';

/** The filter falls along the integral of a Kaiser window. At this beta, what rings on past `reach` is under -140 dB. */
const BETA = 17;
/** A block is this many times its overlap, unless that takes more than `BLOCK_SAMPLES`. */
const BLOCK_PER_OVERLAP = 8;
const BLOCK_SAMPLES = 1 << 15;
/** Relative to a block's peak, what is smaller is the transforms' rounding noise. Clearing it keeps silence silent. */
const NOISE_FLOOR = 2 ** -46;
const MAX_CACHED_TABLES = 8;

export interface SpectralFilter {
  /** `up` frames come out for each `down` that go in. Both must be sizes that the transform can take. */
  up: number;
  down: number;
  /** In cycles a frame of input: the gain is 1 up to `pass`, and 0 from `stop` on. */
  pass: number;
  stop: number;
}

/** Lengths in periods, each of `down` frames in and `up` frames out. */
interface Blocking {
  /** What is discarded at each end of a block. */
  margin: number;
  length: number;
}

interface Tables {
  forward: FftPlan;
  backward: FftPlan;
  /** For each bin of the output, where the input's lies and what to multiply it by. */
  places: Uint32Array;
  gains: Float64Array;
}

/** How many frames of input to either side an output frame depends on. */
const reachOf = ({ pass, stop }: SpectralFilter): number => BETA / (Math.PI * (stop - pass));

function blockingOf(filter: SpectralFilter, channels: number): Blocking {
  const margin = Math.ceil(reachOf(filter) / filter.down);
  const periodSamples = Math.max(filter.up, filter.down) * Math.max(2, channels);
  let length = 2;
  while (length < 3 * margin) length *= 2;
  while (length < 2 * margin * BLOCK_PER_OVERLAP && 2 * length * periodSamples <= BLOCK_SAMPLES) length *= 2;
  return { margin, length };
}

/** Whether the least block that the filter needs leaves the stage's tables and buffers at a few megabytes. */
export function isCompact(filter: SpectralFilter, channels: number): boolean {
  const blockFrames = blockingOf(filter, channels).length * Math.max(filter.up, filter.down);
  return blockFrames * Math.max(2, channels / 16) <= BLOCK_SAMPLES;
}

/** The gain of each bin from 0 Hz up to the last that passes anything. */
function responseOf({ pass, stop }: SpectralFilter, size: number): Float64Array {
  const response = new Float64Array(Math.ceil(stop * size));
  let sum = 0;
  for (let bin = response.length - 1; bin >= 0; bin--) {
    sum += kaiser(BETA, (2 * ((bin + 0.5) / size - pass)) / (stop - pass) - 1);
    response[bin] = sum;
  }
  return response.map((value) => value / sum);
}

function makeTables(filter: SpectralFilter, length: number): Tables {
  const forward = planFft(length * filter.down);
  const backward = planFft(length * filter.up);
  const places = new Uint32Array(backward.size);
  const gains = new Float64Array(backward.size);
  responseOf(filter, forward.size).forEach((gain, bin) => {
    // With positive and negative frequencies exchanged, a forward transform is a backward one.
    const mirrored = bin && backward.size - bin;
    places[mirrored] = forward.places[bin];
    places[bin] = forward.places[bin && forward.size - bin];
    gains[bin] = gains[mirrored] = gain / forward.size;
  });
  return { forward, backward, places, gains };
}

const cache = new Map<string, Tables>();

function tablesOf(filter: SpectralFilter, length: number): Tables {
  const key = JSON.stringify([filter, length]);
  const tables = cache.get(key) ?? makeTables(filter, length);
  if (cache.size >= MAX_CACHED_TABLES && !cache.has(key)) cache.clear();
  cache.set(key, tables);
  return tables;
}

export function spectralStage(workspace: Workspace, input: Signal, filter: SpectralFilter): Signal {
  const { kernels } = workspace;
  const { channels } = input;
  const { up, down } = filter;
  const { margin, length } = blockingOf(filter, channels);
  const hop = length - 2 * margin;
  const frameBytes = channels * 8;
  const tables = tablesOf(filter, length);
  const forward = loadFft(workspace, tables.forward);
  const backward = loadFft(workspace, tables.backward);
  const binPlaces = workspace.store(tables.places);
  const gains = workspace.store(tables.gains);
  const framePlaces = workspace.store(tables.backward.places.subarray(margin * up, (margin + hop) * up));

  // A complex transform takes two signals at once: two channels, or in mono two blocks in a row.
  const batchPeriods = channels === 1 ? 2 * hop : hop;
  const batchFrames = batchPeriods * up;
  const window = new SlidingWindow(workspace, input, (batchPeriods + 2 * margin) * down);
  const output = workspace.allocate(batchFrames * frameBytes);
  let outputStart = NaN;

  function* fillOutput(start: number): Reading {
    const period = start / up;
    yield* window.moveTo((period - margin) * down, (period + batchPeriods + margin) * down);
    for (let channel = 0; channel < channels; channel += 2) {
      const partner = channel + 1 < channels ? 8 : 0;
      const source = window.address + channel * 8;
      const target = output + channel * 8;
      const secondSource = source + (channels === 1 ? hop * down * 8 : partner);
      const secondTarget = target + (channels === 1 ? hop * up * 8 : partner);
      const peak = kernels.joinSignals(source, secondSource, frameBytes, forward.data, length * down);
      forward.transform();
      kernels.filterBins(forward.data, backward.data, length * up, binPlaces, gains);
      backward.transform();
      kernels.splitSignals(backward.data, framePlaces, hop * up, target, secondTarget, frameBytes, peak * NOISE_FLOOR);
    }
    outputStart = start;
  }

  return {
    channels,
    start: (Math.floor(input.start / down) - margin) * up,
    end: (Math.ceil(input.end / down) + margin) * up,
    *read(start, count, target) {
      for (let frame = start; frame < start + count;) {
        const batchStart = roundUp(frame + 1, batchFrames) - batchFrames;
        if (batchStart !== outputStart) yield* fillOutput(batchStart);
        const frames = Math.min(start + count, batchStart + batchFrames) - frame;
        const from = output + (frame - batchStart) * frameBytes;
        workspace.view.copyWithin(target + (frame - start) * frameBytes, from, from + frames * frameBytes);
        frame += frames;
      }
    },
  };
}
