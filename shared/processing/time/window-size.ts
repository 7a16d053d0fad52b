// A long window tells the notes of a chord apart, and a short one follows speech and drums. The right one for a sound is
// the one that packs it into the fewest bins.
import { frameSizeFor } from '../../dsp/stft/stft.ts';
import type { ProcessorInput, ProcessorSetup } from '../processor.ts';
import { VocoderWorkspace } from './kernels.ts';
import { Channels, Spectra } from './spectra.ts';

/** Much shorter, and a note of 55 Hz would not be told from its negative frequency. */
const MIN_SECONDS = 0.043;
const MAX_SHORTEST_SIZE = 1 << 14;
/** Each multiple of the shortest window, with what it must gain on the shortest to be chosen. */
const CHOICES = [
  { multiple: 1, handicap: 1 },
  { multiple: 2, handicap: 1.12 },
  { multiple: 4, handicap: 1.28 },
  { multiple: 8, handicap: 1.5 },
];
const MAX_PROBES = 6;

/** Judges by a few places in the span, so that it takes the same time at any length. */
export async function chooseWindowSize(
  input: ProcessorInput,
  { channels, sampleRate, span }: ProcessorSetup,
): Promise<number> {
  const workspace = new VocoderWorkspace();
  const trials = CHOICES.map(({ multiple, handicap }) => {
    const spectra = new Spectra(
      workspace,
      multiple * Math.min(MAX_SHORTEST_SIZE, frameSizeFor(MIN_SECONDS, sampleRate)),
      channels,
    );
    return { spectra, handicap, sum: 0, squares: 0 };
  });
  const longest = trials.at(-1)!.spectra;
  const probeFrames = 2 * longest.size;
  const audio = new Channels(workspace, channels, probeFrames);
  const [transformed, magnitudes] = [longest.allocate(), workspace.allocate(longest.rowBytes)];
  const length = span.end - span.start;
  const probes = Math.min(MAX_PROBES, Math.ceil(length / probeFrames));
  for (let probe = 0; probe < probes; probe++) {
    const middle = span.start + Math.floor((length * (probe + 0.5)) / probes);
    await audio.load(input, middle - longest.size);
    for (const trial of trials) {
      const { size, bins } = trial.spectra;
      // At every size, the windows' middles are spread evenly over the same frames.
      for (let centre = longest.size / 2 + size / 4; centre < 1.5 * longest.size; centre += size / 2) {
        trial.spectra.analyseAll(audio, centre - size / 2, transformed, magnitudes);
        const values = new Float32Array(workspace.view.buffer, magnitudes, bins);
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
