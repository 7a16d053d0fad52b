import { OnsetFinder } from '../../../shared/dsp/onsets.ts';
import { SoundFinder } from '../../../shared/dsp/silences.ts';
import { toJson, type Detection, type Reply } from '../../../shared/ipc.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { checkLimit } from '../../../shared/limits.ts';
import { withTrack, type TrackInFile } from './open-track.ts';
import { readPeaks, sketchPeaks } from './peaks.ts';

const BLOCK_SAMPLES = 1 << 16;

/** Interleaved samples. There are fewer frames than asked for where the track ends. */
function readFrames(input: TrackInFile & { startFrame: number; frames: number }): Promise<Float32Array> {
  const { track, startFrame } = input;
  const frames = Math.max(0, Math.min(input.frames, track.frames - startFrame));
  return withTrack(input, async ({ decoder }) => {
    const samples = new Float32Array(frames * track.format.channels);
    await decoder.read(startFrame, samples);
    return samples;
  });
}

function detect(
  input: TrackInFile & { startFrame: number; endFrame: number; detection: Detection },
  control: JobControl = {},
): Promise<Reply<'detect'>> {
  const { startFrame, endFrame, detection } = input;
  const { channels, sampleRate } = input.track.format;
  const finder =
    detection.kind === 'onsets'
      ? new OnsetFinder(channels, sampleRate, detection)
      : new SoundFinder(channels, detection);
  return withTrack(input, async ({ decoder }) => {
    const block = new Float32Array(BLOCK_SAMPLES);
    for (let frame = startFrame; frame < endFrame;) {
      throwIfCancelled(control);
      const count = await decoder.read(frame, block.subarray(0, (endFrame - frame) * channels));
      if (count === 0) break;
      finder.push(block.subarray(0, count * channels));
      checkLimit('markers', finder.found.length);
      frame += count;
      control.onProgress?.((frame - startFrame) / (endFrame - startFrame));
    }
    return toJson(finder.found.map(({ position, length }) => ({ position: startFrame + position, length })));
  });
}

/** Does nothing, but its thread has then started. */
const wake: (nothing: undefined) => Promise<void> = async () => {};

/** What the window asks of a file's samples. */
export const audioJobs = { readFrames, readPeaks, sketchPeaks, detect, wake };
