import { codecOf } from '../codecs/table.ts';
import { TrackDecoder } from '../codecs/track-decoder.ts';
import type { Rendering } from '../dsp/rendering.ts';
import type { ByteSource } from '../io/source.ts';
import { throwIfCancelled, type JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';

const FLOAT32_EXACT_BITS = 25;
const PROBE_SAMPLES = 1 << 13;

/** Whether PCM in format `to` holds every value that `from` can have. */
export function holdsAllValues(from: AudioFormat, to: AudioFormat): boolean {
  const [source, target] = [codecOf(from), codecOf(to)];
  if (source.kind === 'float') return target.kind === 'float' && target.bits >= source.bits;
  return (
    from.bitsPerSample <=
    (target.kind !== 'float' ? to.bitsPerSample : target.bits === 32 ? FLOAT32_EXACT_BITS : Infinity)
  );
}

/**
 * Whether the samples that are really there fit the target, as those of a 16-bit recording stored as floats do.
 * It stops at the first that does not, which in other audio is among the first that are not silent.
 */
export async function holdsTheseSamples(
  source: ByteSource,
  rendering: Rendering,
  control: JobControl,
): Promise<boolean> {
  const { track, target, startFrame, endFrame } = rendering;
  const isFloat = codecOf(target).kind === 'float';
  const scale = 2 ** (target.bitsPerSample - 1);
  const decoder = new TrackDecoder(source, { ...track, frames: endFrame });
  const samples = new Float64Array(PROBE_SAMPLES);
  for (let frame = startFrame; frame < endFrame;) {
    throwIfCancelled(control);
    const frames = await decoder.read(frame, samples);
    if (frames === 0) break;
    for (let index = 0; index < frames * track.format.channels; index++) {
      const sample = samples[index];
      if (isFloat ? !Object.is(Math.fround(sample), sample) : Math.floor(sample * scale) !== sample * scale)
        return false;
    }
    frame += frames;
  }
  return true;
}
