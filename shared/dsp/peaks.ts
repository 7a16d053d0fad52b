// Peaks are 16-bit values: for each bucket of frames, for each channel, the minimum and then the maximum.

export const PEAK_SCALE = 32768;
const FINEST_BUCKET_FRAMES = 256;
const MAX_BUCKETS = 1 << 20;
const SEGMENT_SAMPLES = 1 << 24;

export interface PeakLayout {
  bucketFrames: number;
  buckets: number;
  channels: number;
  /** A scan reads so many buckets at a time. A track of one segment needs no sketch and no cache. */
  segmentBuckets: number;
  segments: number;
}

/** The finest level that is kept for a whole track. Its buckets grow with the track, so it never passes 4 MiB. */
export function peakLayout({
  frames,
  format: { channels },
}: {
  frames: number;
  format: { channels: number };
}): PeakLayout {
  const needed = 2 ** Math.ceil(Math.log2(Math.max(1, (frames * channels) / MAX_BUCKETS)));
  const bucketFrames = Math.max(FINEST_BUCKET_FRAMES, needed);
  const buckets = Math.ceil(frames / bucketFrames);
  const segmentBuckets = Math.ceil(SEGMENT_SAMPLES / (bucketFrames * channels));
  return { bucketFrames, buckets, channels, segmentBuckets, segments: Math.ceil(buckets / segmentBuckets) };
}

/** Widens the peaks of one bucket, which start at `at`, to take in some interleaved samples. NaN counts as 0. */
export function widenPeaks(
  samples: Float32Array | Float64Array,
  channels: number,
  peaks: Int16Array,
  at: number,
): void {
  for (let channel = 0; channel < channels; channel++, at += 2) {
    let [low, high] = [Infinity, -Infinity];
    for (let index = channel; index < samples.length; index += channels) {
      const sample = samples[index] || 0;
      if (sample < low) low = sample;
      if (sample > high) high = sample;
    }
    peaks[at] = Math.min(peaks[at], toPeak(low));
    peaks[at + 1] = Math.max(peaks[at + 1], toPeak(high));
  }
}

const toPeak = (sample: number): number =>
  Math.max(-PEAK_SCALE, Math.min(PEAK_SCALE - 1, Math.floor(sample * PEAK_SCALE)));

/** Peaks that any sample widens: each minimum stands above its maximum. */
export function emptyPeaks(buckets: number, channels: number): Int16Array {
  const peaks = new Int16Array(buckets * channels * 2);
  for (let at = 0; at < peaks.length; at += 2) {
    peaks[at] = PEAK_SCALE - 1;
    peaks[at + 1] = -PEAK_SCALE;
  }
  return peaks;
}

/** A track's peaks at every zoom: each level has buckets twice as long as the one before. */
export class PeakPyramid {
  readonly layout: PeakLayout;
  readonly levels: Int16Array[] = [];

  constructor(layout: PeakLayout) {
    this.layout = layout;
    for (let buckets = layout.buckets; ; buckets = Math.ceil(buckets / 2)) {
      this.levels.push(new Int16Array(buckets * layout.channels * 2));
      if (buckets <= 1) break;
    }
  }

  /** The level whose buckets are nearest to `wantedFrames`. */
  levelFor(wantedFrames: number): { peaks: Int16Array; bucketFrames: number } {
    const { bucketFrames } = this.layout;
    const level = Math.max(0, Math.min(this.levels.length - 1, Math.round(Math.log2(wantedFrames / bucketFrames))));
    return { peaks: this.levels[level], bucketFrames: bucketFrames * 2 ** level };
  }

  /** Replaces buckets of the finest level, and what the others hold of them. */
  set(firstBucket: number, peaks: Int16Array): void {
    const stride = this.layout.channels * 2;
    this.levels[0].set(peaks, firstBucket * stride);
    let [first, end] = [firstBucket, firstBucket + peaks.length / stride];
    for (let level = 1; level < this.levels.length; level++) {
      [first, end] = [Math.floor(first / 2), Math.ceil(end / 2)];
      halve(this.levels[level - 1], this.levels[level], stride, first, end);
    }
  }
}

function halve(fine: Int16Array, coarse: Int16Array, stride: number, firstBucket: number, endBucket: number): void {
  for (let bucket = firstBucket; bucket < endBucket; bucket++) {
    const left = 2 * bucket * stride;
    const right = Math.min(left + stride, fine.length - stride);
    for (let value = 0; value < stride; value += 2) {
      coarse[bucket * stride + value] = Math.min(fine[left + value], fine[right + value]);
      coarse[bucket * stride + value + 1] = Math.max(fine[left + value + 1], fine[right + value + 1]);
    }
  }
}
