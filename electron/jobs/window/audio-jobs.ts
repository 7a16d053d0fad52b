import { analyse } from '../../../shared/audio/analysis/table.ts';
import { toJson, type Detection, type Reply } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { listFrames } from '../../../shared/model/edit-list.ts';
import { levelJobs } from './levels.ts';
import { measuringJobs } from './measuring.ts';
import { loopJobs } from './loop-jobs.ts';
import { readOnce, withAudio, type EditedAudio } from './open-audio.ts';
import { readEditedPeaks, readPeaks, sketchPeaks } from './peaks.ts';
import { stepJobs } from './step-jobs.ts';

/** Interleaved samples. There are fewer frames than asked for where the audio ends. */
async function readFrames(input: { audio: EditedAudio; startFrame: number; frames: number }): Promise<Float32Array> {
  const { audio, startFrame } = input;
  const frames = Math.max(0, Math.min(input.frames, listFrames(audio.list) - startFrame));
  const samples = new Float32Array(frames * audio.list.channels);
  if (frames > 0) await readOnce(audio, startFrame, samples);
  return samples;
}

function detect(
  input: { audio: EditedAudio; startFrame: number; endFrame: number; detection: Detection },
  control: JobControl = {},
): Promise<Reply<'detect'>> {
  const { audio, startFrame, endFrame, detection } = input;
  const stretch = { channels: audio.list.channels, sampleRate: audio.list.sampleRate, startFrame, endFrame };
  return withAudio(audio, async (reader) => {
    const found =
      detection.kind === 'onsets'
        ? (await analyse(reader, stretch, { onsets: detection }, control)).onsets
        : (await analyse(reader, stretch, { sounds: detection }, control)).sounds;
    return toJson(found.map(({ position, length }) => ({ position: startFrame + position, length })));
  });
}

/** Does nothing, but its thread has then started. */
const wake: (nothing: undefined) => Promise<void> = async () => {};

/** What the window asks of a file's samples. */
export const audioJobs = {
  readFrames,
  readPeaks,
  readEditedPeaks,
  sketchPeaks,
  detect,
  ...levelJobs,
  ...stepJobs,
  ...loopJobs,
  ...measuringJobs,
  wake,
};
