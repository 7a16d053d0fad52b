import type { JobControl } from '../../job-control.ts';
import { feedAnalysers, type Analyser, type AudioShape, type FrameReader } from './analyser.ts';

type AnalyserClass = new (shape: AudioShape, settings: never) => Analyser<unknown>;

/** Every analyser. Each is loaded when it is first used, as some bring kernels of their own. */
const ANALYSERS = {
  peaks: async () => (await import('./peaks.ts')).PeakFinder,
  onsets: async () => (await import('./onsets.ts')).OnsetFinder,
  sounds: async () => (await import('./silences.ts')).SoundFinder,
  endSilence: async () => (await import('./silences.ts')).EndSilenceFinder,
  silenceThreshold: async () => (await import('./noise-floor.ts')).SilenceThresholdFinder,
  tempo: async () => (await import('./tempo.ts')).TempoFinder,
  dcOffset: async () => (await import('./dc-offset.ts')).DcOffsetMeter,
  pitch: async () => (await import('./pitch.ts')).PitchAnalyser,
  clipLevels: async () => (await import('./damage/clip-levels.ts')).ClipLevelFinder,
  dropouts: async () => (await import('./damage/dropouts.ts')).DropoutCounter,
  hum: async () => (await import('./damage/hum-finder.ts')).HumFinder,
  levels: async () => (await import('./levels/level-meter.ts')).LevelMeter,
} satisfies Record<string, () => Promise<AnalyserClass>>;

type Name = keyof typeof ANALYSERS;
type ClassOf<N extends Name> = Awaited<ReturnType<(typeof ANALYSERS)[N]>>;
type SettingsOf<N extends Name> = ConstructorParameters<ClassOf<N>> extends [unknown, infer S] ? S : object;

/** The analysers to run, each with its settings. */
export type AnalysisRequest = { [N in Name]?: SettingsOf<N> };
export type AnalysisResults<Request> = { [N in keyof Request & Name]: ReturnType<InstanceType<ClassOf<N>>['finish']> };

/** Runs several analysers in one pass over a stretch. Positions in the results count from `startFrame`. */
export async function analyse<Request extends AnalysisRequest>(
  reader: FrameReader,
  audio: AudioShape & { startFrame?: number; endFrame: number },
  request: Request,
  control?: JobControl,
): Promise<AnalysisResults<Request>> {
  const names = (Object.keys(request) as Name[]).filter((name) => request[name]);
  const classes: AnalyserClass[] = await Promise.all(names.map((name) => ANALYSERS[name]()));
  const analysers = classes.map((Class, index) => new Class(audio, request[names[index]] as never));
  await feedAnalysers(reader, { ...audio, startFrame: audio.startFrame ?? 0 }, analysers, control);
  return Object.fromEntries(names.map((name, index) => [name, analysers[index].finish()])) as AnalysisResults<Request>;
}
