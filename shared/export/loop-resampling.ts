// Decides how each loop goes through a change of rate, and says so. The work is in dsp/loop-resampler.ts.
import { AudioReader } from '../audio/audio-reader.ts';
import type { Edited } from '../audio/edits/clips.ts';
import { roughlyClicks } from '../audio/loops/seam.ts';
import type { AudioSources } from '../audio/sources.ts';
import type { ResampledLoop } from '../dsp/loop-warp.ts';
import { throwIfCancelled } from '../job-control.ts';
import { counted, describeLoop } from '../model/describe.ts';
import type { Instrument, Metadata } from '../model/metadata.ts';
import { retuned } from '../model/parts/instrument.ts';
import { placeLoop } from '../model/parts/loops.ts';
import type { ExportOptions } from '../model/export-options.ts';
import type { TimeMap } from '../model/time-map.ts';
import type { StepsControl } from '../steps/runner/run.ts';
import type { LossReport } from './loss-report.ts';

const MAX_KEPT_LOOPS = 256;

export interface LoopResampling {
  loops: ResampledLoop[];
  /** The instrument data with its tuning corrected, where the first loop's new length changes its pitch. */
  instrument?: Instrument;
}

/** `resampledMap` is the audio's time map with the change of rate. */
export async function planLoopResampling(
  { list, timeMap }: Edited,
  resampledMap: TimeMap,
  metadata: Metadata,
  {
    options,
    sources,
    report,
    control,
  }: { options: ExportOptions; sources: AudioSources; report: LossReport; control: StepsControl },
): Promise<LoopResampling> {
  const sound = new AudioReader(sources, list);
  const planned: LoopResampling = { loops: [] };
  const seen = new Set<string>();
  for (const loop of metadata.loops) {
    throwIfCancelled(control);
    const name = describeLoop(loop);
    const [from, to] = [timeMap, resampledMap].map((map) => placeLoop(loop, map));
    if (!from || !to || from.end > sound.frames || seen.has(name)) continue;
    if (options.plainResampling) {
      report.add('changed', 'loops are resampled like any other audio, so their seams may click', true);
      break;
    }
    if (seen.add(name).size > MAX_KEPT_LOOPS) {
      report.add('changed', `the loops after the first ${MAX_KEPT_LOOPS} are resampled plainly, and may click`, true);
      break;
    }
    const [oldFrames, newFrames] = [from.end - from.start, to.end - to.start];
    // A loop that is the whole audio has no way in or out for a click to spread to.
    const mayClick = loop.mode !== 'alternating' && oldFrames < sound.frames && !control.quick;
    const clicks = mayClick && (await roughlyClicks(sound, { ...loop, ...from }));
    const seam = loop.mode === 'alternating' ? 'turns' : clicks ? 'clicks' : 'wraps';
    planned.loops.push({ from: { start: from.start, end: from.end }, to: { start: to.start, end: to.end }, seam });
    const outcome = {
      wraps: 'as one period, which keeps its seam',
      turns: 'so that it turns where it did',
      clicks: 'and clicks at its seam as it did before',
    }[seam];
    report.add('changed', `${name} is resampled to exactly ${counted(newFrames, 'frame')}, ${outcome}`, true);

    const cents = 1200 * Math.log2((oldFrames * resampledMap.ratio) / newFrames);
    if (Math.abs(cents) < 1 || seam === 'turns') continue;
    const isFirst = planned.loops.length === 1;
    if (isFirst && metadata.instrument) planned.instrument = retuned(metadata.instrument, Math.round(cents));
    const shift = `${Math.abs(cents).toFixed(1)} cents ${cents > 0 ? 'sharp' : 'flat'}`;
    const remedy = isFirst && planned.instrument ? '; the fine tuning is changed to make up for it' : '';
    report.add('changed', `at that length ${name} plays ${shift}${remedy}`, true);
  }
  return planned;
}
