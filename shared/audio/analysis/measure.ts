import type { JobControl } from '../../job-control.ts';
import type { AudioFormat } from '../../model/audio.ts';
import { DEFAULT_SILENCE_DB } from '../../model/export-options.ts';
import { decibelsOf, type ChannelMeasurements, type Damage, type Measurements } from '../../model/measurements.ts';
import type { FrameReader } from './analyser.ts';
import { channelWeights } from './levels/channel-weights.ts';
import { fullScaleOf } from './levels/clipping.ts';
import type { ChannelLevels } from './levels/level-meter.ts';
import { loudnessOf } from './levels/loudness.ts';
import { analyse, type AnalysisResults } from './table.ts';

export interface AudioToMeasure {
  format: Pick<AudioFormat, 'channels' | 'sampleRate' | 'encoding' | 'bitsPerSample'>;
  /** From `speakersOf`. */
  speakers: readonly number[] | null;
  startFrame: number;
  endFrame: number;
  /** In dBFS. */
  silenceThreshold?: number;
}

const inDecibels = ({ samplePeak, truePeak, rms, dcOffset }: ChannelLevels): ChannelMeasurements => ({
  samplePeak: decibelsOf(samplePeak),
  truePeak: decibelsOf(truePeak),
  rms: decibelsOf(rms),
  dcOffset,
});

const allTogether = (channels: readonly ChannelLevels[]): ChannelLevels => ({
  samplePeak: Math.max(...channels.map(({ samplePeak }) => samplePeak)),
  truePeak: Math.max(...channels.map(({ truePeak }) => truePeak)),
  rms: Math.hypot(...channels.map(({ rms }) => rms)) / Math.sqrt(channels.length),
  dcOffset: channels.reduce((most, { dcOffset }) => (Math.abs(dcOffset) > Math.abs(most) ? dcOffset : most), 0),
});

const DAMAGE_REQUEST = { clipLevels: {}, dropouts: {}, hum: {} };

const damageOf = ({ clipLevels, dropouts, hum }: AnalysisResults<typeof DAMAGE_REQUEST>): Damage => ({
  clipLevel: decibelsOf(clipLevels.flat().reduce((most, { level }) => Math.max(most, Math.abs(level)), 0)),
  dropoutCount: dropouts,
  hum,
});

/** As `measureAudio`, for less work. */
export const measureDamage = async (
  reader: FrameReader,
  { format, startFrame, endFrame }: AudioToMeasure,
  control?: JobControl,
): Promise<Damage> => damageOf(await analyse(reader, { ...format, startFrame, endFrame }, DAMAGE_REQUEST, control));

/** Every figure of a stretch, from one pass. Clipped runs are placed in the frames of the whole audio. */
export async function measureAudio(
  reader: FrameReader,
  { format, speakers, startFrame, endFrame, silenceThreshold = DEFAULT_SILENCE_DB }: AudioToMeasure,
  control?: JobControl,
): Promise<Measurements> {
  const weights = channelWeights(format.channels, speakers);
  const { levels, pitch, endSilence, ...damage } = await analyse(
    reader,
    { ...format, startFrame, endFrame },
    {
      levels: { weights, fullScale: fullScaleOf(format) },
      pitch: {},
      endSilence: { thresholdDb: silenceThreshold },
      ...DAMAGE_REQUEST,
    },
    control,
  );
  const { frames } = levels;
  return {
    frames,
    ...loudnessOf(levels.powers),
    ...inDecibels(allTogether(levels.channels)),
    pitch,
    silenceAtStart: endSilence?.start ?? frames,
    silenceAtEnd: frames - (endSilence?.end ?? 0),
    clippedRunCount: levels.clippedRunCount,
    clippedRuns: levels.clippedRuns.map((run) => ({ ...run, position: startFrame + run.position })),
    ...damageOf(damage),
    perChannel: levels.channels.map((own, channel) => ({ ...inDecibels(own), weight: weights[channel] })),
  };
}
