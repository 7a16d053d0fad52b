import { codecOf } from '../../codecs/table.ts';
import type { ByteSource } from '../../io/source.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { layoutOf, type Address, type Kernels, type SampleLayout } from '../../dsp/kernels.ts';
import { withWorkspace } from '../../dsp/workspace.ts';

/** Small enough to stay in the processor's cache between the read and the kernels. */
const BLOCK_BYTES = 1 << 18;
const VECTOR_FRAMES = 8;
const PEAK_LAYOUT = layoutOf(2, { littleEndian: true });

/** The functions of assembly/peaks.ts. */
interface PeakKernels extends Kernels {
  /** From 32-bit floats to 16-bit values, rounded down and clamped. NaN counts as 0. */
  floatsToPeaks(source: Address, target: Address, count: number, from: SampleLayout): void;
  /** Widens peaks to take in buckets of 16-bit samples. `bucketFrames` is a multiple of 8. */
  widenBuckets(source: Address, target: Address, buckets: number, bucketFrames: number, channels: number): void;
}

/**
 * Widens `peaks` straight from a track's bytes, and gives the count of frames that it took. That is 0 unless the track
 * is integer or 32-bit float PCM, and never includes a last, partial bucket: the caller decodes what is left.
 */
export async function widenPcmPeaks(
  source: ByteSource,
  { format, offset, packing }: AudioTrack,
  { startFrame, frames, bucketFrames }: { startFrame: number; frames: number; bucketFrames: number },
  peaks: Int16Array,
): Promise<number> {
  if (packing) return 0;
  const { kind, bits } = codecOf(format);
  const { channels } = format;
  const frameBytes = (bits / 8) * channels;
  const bucketBytes = bucketFrames * frameBytes;
  if (kind === 'compressed' || bits > 32 || bucketFrames % VECTOR_FRAMES !== 0 || bucketBytes > 64 * BLOCK_BYTES)
    return 0;
  const layout = layoutOf(bits / 8, format);
  const buckets = Math.floor(frames / bucketFrames);
  const blockBuckets = Math.ceil(BLOCK_BYTES / bucketBytes);

  return withWorkspace(async (workspace) => {
    const kernels = workspace.kernels as PeakKernels;
    const stored = workspace.allocate(blockBuckets * bucketBytes);
    const values = layout === PEAK_LAYOUT ? stored : workspace.allocate(blockBuckets * bucketFrames * channels * 2);
    const target = workspace.store(peaks);
    let done = 0;
    while (done < buckets) {
      const room = workspace.bytes(stored, Math.min(blockBuckets, buckets - done) * bucketBytes);
      const count = Math.floor(
        (await source.read(offset + startFrame * frameBytes + done * bucketBytes, room)) / bucketBytes,
      );
      if (count === 0) break;
      const samples = count * bucketFrames * channels;
      if (kind === 'float') kernels.floatsToPeaks(stored, values, samples, layout);
      else if (values !== stored) kernels.repack(stored, values, samples, layout, PEAK_LAYOUT);
      kernels.widenBuckets(values, target + done * channels * 4, count, bucketFrames, channels);
      done += count;
    }
    peaks.set(new Int16Array(workspace.view.buffer, target, peaks.length));
    return done * bucketFrames;
  });
}
