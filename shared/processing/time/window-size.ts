// A long window tells the notes of a chord apart, and a short one follows speech and drums. The right one for a sound is
// the one that packs it into the fewest bins.
import type { ProcessorInput, ProcessorSetup } from '../processor.ts';
import { VocoderWorkspace } from './kernels.ts';
import { Spectra } from './spectra.ts';

/** Any shorter, and a note of 55 Hz would not be told from its negative frequency. */
const MIN_SECONDS = 0.04;
const SIZE_LIMITS = { min: 64, max: 1 << 14 };
/** Each multiple of the shortest window, with what it must gain on the shortest to be chosen. */
const CHOICES = [
  { multiple: 1, handicap: 1 },
  { multiple: 2, handicap: 1.08 },
  { multiple: 4, handicap: 1.25 },
];
const MAX_PROBES = 12;

function shortestSize(sampleRate: number): number {
  const wanted = Math.max(SIZE_LIMITS.min, Math.min(SIZE_LIMITS.max, sampleRate * MIN_SECONDS));
  return Math.min(...[1, 3, 5].map((odd) => odd * 2 ** Math.ceil(Math.log2(wanted / odd))));
}

/** Judges by a few places in the span, so that it takes the same time at any length. */
export async function chooseWindowSize(
  input: ProcessorInput,
  { channels, sampleRate, span }: ProcessorSetup,
): Promise<number> {
  const workspace = new VocoderWorkspace();
  const trials = CHOICES.map(({ multiple, handicap }) => {
    const spectra = new Spectra(workspace, multiple * shortestSize(sampleRate), channels);
    return { spectra, handicap, sum: 0, squares: 0 };
  });
  const longest = trials.at(-1)!.spectra;
  const probeFrames = 2 * longest.size;
  const frames = workspace.allocate(probeFrames * channels * 8);
  const [transformed, magnitudes] = [longest.allocate(), workspace.allocate(longest.bins * 8)];
  const length = span.end - span.start;
  const probes = Math.min(MAX_PROBES, Math.ceil(length / probeFrames));
  for (let probe = 0; probe < probes; probe++) {
    const middle = span.start + Math.floor((length * (probe + 0.5)) / probes);
    await input.read(middle - longest.size, workspace.doubles(frames, probeFrames * channels));
    for (const trial of trials) {
      const { size, bins } = trial.spectra;
      // At every size, the windows' middles are spread evenly over the same frames.
      for (let centre = longest.size / 2 + size / 4; centre < 1.5 * longest.size; centre += size / 2) {
        trial.spectra.analyse(frames + (centre - size / 2) * channels * 8, transformed, magnitudes);
        const values = workspace.doubles(magnitudes, bins);
        for (let bin = 0; bin < bins; bin++) {
          trial.sum += values[bin];
          trial.squares += values[bin] * values[bin];
        }
      }
    }
  }
  const spread = ({ sum, squares, handicap }: (typeof trials)[number]): number => (handicap * sum) / Math.sqrt(squares);
  return trials.reduce((best, trial) => (spread(trial) < spread(best) ? trial : best)).spectra.size;
}
