import { analyse } from '../../../shared/audio/analysis/table.ts';
import { pickChannels } from '../../../shared/audio/edits/channels.ts';
import type { Span } from '../../../shared/audio/edits/clips.ts';
import { crop } from '../../../shared/audio/edits/timing.ts';
import { feedAnalysers } from '../../../shared/audio/analysis/analyser.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { withAudio, type EditedAudio } from './open-audio.ts';

type SpanOfAudio = Span & { audio: EditedAudio };

function spanAlone({ audio, channels, ...range }: SpanOfAudio): EditedAudio {
  const { list } = crop(audio.list, range);
  return { ...audio, list: channels ? pickChannels(list, channels).list : list };
}

function findSilenceThreshold(input: SpanOfAudio, control?: JobControl): Promise<number> {
  return withAudio(spanAlone(input), async (reader) => {
    const audio = { channels: reader.channels, sampleRate: input.audio.list.sampleRate, endFrame: reader.frames };
    return (await analyse(reader, audio, { silenceThreshold: {} }, control)).silenceThreshold;
  });
}

function countOutside(input: SpanOfAudio & { lowest: number; highest: number }, control?: JobControl): Promise<number> {
  const { lowest, highest } = input;
  let count = 0;
  const counter = {
    push(samples: Float64Array): void {
      let outside = 0;
      for (let at = 0; at < samples.length; at++) if (samples[at] < lowest || samples[at] > highest) outside++;
      count += outside;
    },
    finish: () => count,
  };
  return withAudio(spanAlone(input), async (reader) => {
    await feedAnalysers(
      reader,
      { channels: reader.channels, startFrame: 0, endFrame: reader.frames },
      [counter],
      control,
    );
    return counter.finish();
  });
}

export const levelJobs = { findSilenceThreshold, countOutside };
