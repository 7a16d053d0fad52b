// A lossy track is decoded in runs of packets, and read as 32-bit floats.
import type { AudioTrack } from '../../model/audio.ts';
import { pcmFrameBytes, type Unpacker } from '../packer.ts';

export interface Run {
  /** In the track's frames. It may reach into the codec's delay and padding. */
  start: number;
  end: number;
  /** Interleaved. Null is silence. */
  samples: Float32Array | null;
}

/** Gives the run that holds a frame. It is quickest when each run follows the last. */
export type RunReader = (frame: number) => Promise<Run>;

/** Frames that a plane lacks stay silent, as does a channel that has no plane. */
export function interleave(planes: readonly (Float32Array | undefined)[], frames: number): Float32Array {
  const channels = planes.length;
  const samples = new Float32Array(frames * channels);
  planes.forEach((plane, channel) => {
    if (!plane) return;
    const count = Math.min(frames, plane.length);
    for (let frame = 0; frame < count; frame++) samples[frame * channels + channel] = plane[frame];
  });
  return samples;
}

export function runUnpacker({ format }: Pick<AudioTrack, 'format'>, runAt: RunReader): Unpacker {
  const frameBytes = pcmFrameBytes(format);
  let run: Run = { start: 0, end: 0, samples: null };
  return {
    async read(offset, target) {
      for (let done = 0; done < target.length;) {
        const frame = Math.floor((offset + done) / frameBytes);
        if (frame < run.start || frame >= run.end) run = await runAt(frame);
        const count = Math.min(run.end * frameBytes - offset, target.length) - done;
        const from = offset + done - run.start * frameBytes;
        if (run.samples) target.set(new Uint8Array(run.samples.buffer, from, count), done);
        else target.fill(0, done, done + count);
        done += count;
      }
      return target.length;
    },
  };
}
