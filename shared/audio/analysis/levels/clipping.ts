import type { AudioFormat } from '../../../model/audio.ts';
import type { ClippedRun } from '../../../model/measurements.ts';

/** Fewer samples than this at full scale are a crest that just fits, as in a normalised file. */
const MIN_RUN_FRAMES = 3;
/** Where audio that clipped at 16 bits lies after a conversion to more. */
const FULL_SCALE_AT_16_BITS = 1 - 2 ** -15;
const COMPANDED_FULL_SCALES: Record<string, number | undefined> = { ulaw: 32_124 / 32_768, alaw: 32_256 / 32_768 };

/** The greatest positive sample that a format holds. Floats can pass it, but will clip when they are played. */
export function fullScaleOf({ encoding, bitsPerSample }: Pick<AudioFormat, 'encoding' | 'bitsPerSample'>): number {
  return COMPANDED_FULL_SCALES[encoding] ?? (encoding.startsWith('float') ? 1 : 1 - 2 ** (1 - bitsPerSample));
}

/** Finds clipped runs. It need see only the blocks whose peak reaches `leastPeak`. */
export class ClipFinder {
  readonly leastPeak: number;
  readonly #fullScale: number;
  readonly #mostRuns: number;
  /** The last run of each channel, which may still grow, with its last sample. */
  readonly #open: (ClippedRun & { sample: number })[];
  readonly #runs: ClippedRun[] = [];
  #count = 0;

  constructor(channels: number, fullScale: number, mostRuns: number) {
    this.leastPeak = Math.max(Number.MIN_VALUE, Math.min(fullScale, FULL_SCALE_AT_16_BITS));
    this.#fullScale = fullScale;
    this.#mostRuns = mostRuns;
    this.#open = Array.from({ length: channels }, (_, channel) => ({ channel, position: 0, length: 0, sample: 0 }));
  }

  /** Scans one channel of interleaved samples, which start at `firstFrame`. */
  scan(samples: Float64Array, channel: number, firstFrame: number): void {
    const [run, channels, fullScale] = [this.#open[channel], this.#open.length, this.#fullScale];
    for (let index = channel, frame = firstFrame; index < samples.length; index += channels, frame++) {
      const sample = samples[index];
      if (Math.abs(sample) < this.leastPeak) continue;
      const staysUp = Math.min(sample, run.sample) >= fullScale || Math.max(sample, run.sample) <= -fullScale;
      if (frame !== run.position + run.length || !(staysUp || sample === run.sample)) {
        this.#close(run);
        run.position = frame;
      }
      run.length++;
      run.sample = sample;
    }
  }

  #close(run: ClippedRun): void {
    const { channel, position, length } = run;
    if (length >= MIN_RUN_FRAMES && ++this.#count <= this.#mostRuns) this.#runs.push({ channel, position, length });
    run.length = 0;
  }

  /** The count is of all runs, also those past the most that are listed. */
  finish(): { clippedRuns: ClippedRun[]; clippedRunCount: number } {
    for (const run of this.#open) this.#close(run);
    const clippedRuns = this.#runs.sort((a, b) => a.position - b.position || a.channel - b.channel);
    return { clippedRuns, clippedRunCount: this.#count };
  }
}
