// The levels that the leveller and a loudness go by.
import { feedAnalysers, type Analyser, type AudioShape } from '../../audio/analysis/analyser.ts';
import { LevelMeter, type Levels, type LevelSettings } from '../../audio/analysis/levels/level-meter.ts';
import { clearNonFinite, type Sound } from '../../audio/loops/sound.ts';
import type { JobControl } from '../../job-control.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { emptyFigures } from '../figures.ts';
import { MAX_BLOCK_FRAMES, type StreamProcessor } from '../processor.ts';
import type { LimiterSettings } from './limiter.ts';

const EXCERPTS = 12;
const EXCERPT_SECONDS = 2.5;

export interface Measuring extends LevelSettings {
  /** Measures what this limiter would make of the audio, without its true peak. */
  limiter?: LimiterSettings;
  /** Reads only excerpts of long audio, so that a preview need not wait. */
  samples?: boolean;
}

/** Passes audio on to `meter`, through a processor that has been reset. */
function through(processor: StreamProcessor, { channels }: AudioShape, meter: LevelMeter): Analyser<Levels> {
  const block = new Float64Array(MAX_BLOCK_FRAMES * channels);
  let early = processor.latency * channels;
  function push(samples: Float64Array): void {
    for (let at = 0; at < samples.length; at += block.length) {
      const some = block.subarray(0, Math.min(block.length, samples.length - at));
      some.set(samples.subarray(at, at + some.length));
      processor.process(clearNonFinite(some), emptyFigures());
      meter.push(some.subarray(early));
      early = Math.max(0, early - some.length);
    }
  }
  return { push, finish: () => (push(new Float64Array(processor.latency * channels)), meter.finish()) };
}

/** Half a minute, spread over a span, or all of a shorter one. */
export function excerptsOf(span: FrameRange, sampleRate: number): FrameRange[] {
  const [frames, step] = [Math.ceil(EXCERPT_SECONDS * sampleRate), Math.floor((span.end - span.start) / EXCERPTS)];
  if (step <= frames) return [span];
  return Array.from({ length: EXCERPTS }, (_, index) => ({
    start: span.start + index * step,
    end: span.start + index * step + frames,
  }));
}

export async function measureSpan(
  sound: Omit<Sound, 'frames'>,
  span: FrameRange,
  { limiter, samples, ...settings }: Measuring,
  control: JobControl,
): Promise<Levels> {
  const processor = limiter && (await import('./limiter.ts')).createLimiter(limiter, sound);
  processor?.reset(span.start);
  const meter = new LevelMeter(sound, processor ? { ...settings, truePeak: false } : settings);
  const analyser = processor ? through(processor, sound, meter) : meter;
  for (const { start, end } of samples ? excerptsOf(span, sound.sampleRate) : [span])
    await feedAnalysers(sound, { channels: sound.channels, startFrame: start, endFrame: end }, [analyser], control);
  return analyser.finish();
}
