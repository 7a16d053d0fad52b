import { codecOf } from '../../../shared/codecs/table.ts';
import { widenPcmPeaks } from '../../../shared/dsp/peaks-simd.ts';
import { emptyPeaks, widenPeaks } from '../../../shared/dsp/peaks.ts';
import type { AudioTrack } from '../../../shared/model/audio.ts';
import { withTrack, type OpenTrack, type TrackInFile } from './open-track.ts';

const BLOCK_SAMPLES = 1 << 16;
const PROBE_FRAMES = 512;
const PCM_PROBES = 768;
/** A probe of compressed audio decodes a whole page. */
const COMPRESSED_PROBES = 96;

interface PeakRange {
  startFrame: number;
  bucketFrames: number;
  buckets: number;
}

let samples: Float64Array | undefined;

async function measure({ source, decoder }: OpenTrack, track: AudioTrack, range: PeakRange): Promise<Int16Array> {
  const { channels } = track.format;
  const { startFrame, bucketFrames } = range;
  const frames = Math.max(0, Math.min(bucketFrames * range.buckets, track.frames - startFrame));
  const peaks = emptyPeaks(Math.ceil(frames / bucketFrames), channels);
  let done = await widenPcmPeaks(source, track, { startFrame, frames, bucketFrames }, peaks);
  while (done < frames) {
    samples ??= new Float64Array(BLOCK_SAMPLES);
    const count = await decoder.read(startFrame + done, samples.subarray(0, (frames - done) * channels));
    if (count === 0) break;
    for (let frame = 0; frame < count;) {
      const bucket = Math.floor((done + frame) / bucketFrames);
      const end = Math.min(count, (bucket + 1) * bucketFrames - done);
      widenPeaks(samples.subarray(frame * channels, end * channels), channels, peaks, bucket * channels * 2);
      frame = end;
    }
    done += count;
  }
  return peaks;
}

/** Exact peaks. There are fewer buckets than asked for where the track ends. */
export const readPeaks = (input: TrackInFile & PeakRange): Promise<Int16Array> =>
  withTrack(input, (open) => measure(open, input.track, input));

/** A bucket for each of some short, evenly spaced probes. None where a probe would mean decoding all before it. */
export function sketchPeaks(input: TrackInFile): Promise<Int16Array> {
  const { track } = input;
  const codec = codecOf(track.format);
  const compressedProbes = codec.createDecoder(track.format).clone ? 0 : COMPRESSED_PROBES;
  const probes = Math.min(track.frames, codec.kind === 'compressed' ? compressedProbes : PCM_PROBES);
  return withTrack(input, async (open) => {
    const peaks = new Int16Array(probes * track.format.channels * 2);
    for (let probe = 0; probe < probes; probe++) {
      const startFrame = Math.floor((probe * track.frames) / probes);
      const found = await measure(open, track, { startFrame, bucketFrames: PROBE_FRAMES, buckets: 1 });
      peaks.set(found, probe * track.format.channels * 2);
    }
    return peaks;
  });
}
