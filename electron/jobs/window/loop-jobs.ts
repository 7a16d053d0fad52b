import { analyse } from '../../../shared/audio/analysis/table.ts';
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { chooseShape } from '../../../shared/audio/loops/crossfade.ts';
import { measureSeam } from '../../../shared/audio/loops/seam.ts';
import { searchLoops } from '../../../shared/audio/loops/search.ts';
import type { Sound } from '../../../shared/audio/loops/sound.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { Loop } from '../../../shared/model/metadata.ts';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import { withSources, type EditedAudio } from './open-audio.ts';

interface TimedAudio {
  audio: EditedAudio;
  sampleRate: number;
}

const withSound = <T>({ audio, sampleRate }: TimedAudio, work: (sound: Sound) => Promise<T>): Promise<T> =>
  withSources(audio, (sources) => {
    const reader = new AudioReader(sources, audio.list);
    const { channels, frames } = reader;
    return work({ channels, frames, sampleRate, read: (start, target) => reader.read(start, target) });
  });

export const loopJobs = {
  measureSeam: (input: TimedAudio & { loop: Loop }) => withSound(input, (sound) => measureSeam(sound, input.loop)),
  searchLoops: (input: TimedAudio & { minLength: number }, control?: JobControl) =>
    withSound(input, (sound) => searchLoops(sound, { minLength: input.minLength }, control)),
  chooseCrossfade: (input: TimedAudio & { loop: Loop; frames: number }) =>
    withSound(input, (sound) => chooseShape(sound, input.loop, input.frames)),
  findTempo: ({ start, end, ...input }: TimedAudio & FrameRange, control?: JobControl) =>
    withSound(
      input,
      async (sound) =>
        (await analyse(sound, { ...sound, startFrame: start, endFrame: end }, { tempo: {} }, control)).tempo,
    ),
  findPitch: (input: TimedAudio, control?: JobControl) =>
    withSound(
      input,
      async (sound) => (await analyse(sound, { ...sound, endFrame: sound.frames }, { pitch: {} }, control)).pitch,
    ),
};
