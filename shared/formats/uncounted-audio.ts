// Bytes behind a file whose sizes agree are no audio: a picture, an archive, another program's notes. But a recorder
// that updates its header now and then, and dies in between, leaves sizes that agree too, and a waveform that runs on.
import { codecOf, findCodec } from '../codecs/table.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import type { AudioTrack } from '../model/audio.ts';

const MIN_UNCOUNTED_BYTES = 256;
const PROBE_BYTES = 1 << 15;
/** On each side of the declared end. */
const SEAM_FRAMES = 64;
/** How much steeper the waveform may be just behind that end than just before it. */
const MAX_STEEPENING = 4;
/** Dither and the noise of a quiet room. */
const QUIET_STEP = 2 ** -10;
/** The mean step from one sample to the next is 0.67 in random bytes, and 0.3 in text or in random μ-law. */
const MAX_MEAN_STEP = 0.15;

/** Whether the `length` bytes behind a track carry its waveform on. */
export async function continuesAudio(
  source: ByteSource,
  { format, offset, byteLength, packing }: AudioTrack,
  length: number,
): Promise<boolean> {
  const block = packing ? undefined : findCodec(format.encoding)?.block(format);
  if (block?.frames !== 1 || length < MIN_UNCOUNTED_BYTES || byteLength < 2 * block.bytes) return false;
  const before = Math.min(SEAM_FRAMES, byteLength / block.bytes);
  const after = Math.floor(Math.min(length, Math.max(PROBE_BYTES, SEAM_FRAMES * block.bytes)) / block.bytes);
  const bytes = await readBytes(source, offset + byteLength - before * block.bytes, (before + after) * block.bytes);
  const { channels } = format;
  const samples = new Float64Array((before + after) * channels);
  codecOf(format).createDecoder(format).decode(bytes, samples);

  const steps = samples.subarray(channels).map((sample, index) => Math.abs(sample - samples[index]));
  const seam = (before - 1) * channels;
  const steepest = (part: Float64Array): number => part.reduce((most, step) => Math.max(most, step), 0);
  const rest = steps.subarray(seam + channels);
  const meanStep = rest.reduce((sum, step) => sum + step, 0) / rest.length;
  const limit =
    MAX_STEEPENING * steepest(steps.subarray(0, seam)) + Math.max(QUIET_STEP, 2 ** (2 - format.bitsPerSample));
  return (
    meanStep > 0 && meanStep < MAX_MEAN_STEP && steepest(steps.subarray(seam, seam + SEAM_FRAMES * channels)) <= limit
  );
}
