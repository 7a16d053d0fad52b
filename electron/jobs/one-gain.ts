// Slices of one file are lowered by one gain, or brought to a level by one, so that they stay in balance.
import type { PlanControl, SharedGain } from '../../shared/export/audio-plan.ts';
import { clippingError } from '../../shared/export/clipping.ts';
import type { ExportPlan } from '../../shared/export/plan.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import type { ExportOptions, ExportResult } from '../../shared/model/export.ts';

export interface SliceJob {
  count: number;
  plan(index: number, clippedPeak: number | undefined): Promise<ExportPlan>;
  /** Gives a failure as its result. `isOurs` says that this job has written the file already, at a higher level. */
  write(index: number, plan: () => Promise<ExportPlan>, isOurs: boolean): Promise<ExportResult>;
  /** Makes a plan's audio, and writes nothing. */
  dryRun(plan: ExportPlan): Promise<unknown>;
  /** Gets each result in order, once no later slice can change it. */
  onResult(result: ExportResult): void;
  onProgress(done: number): void;
}

/** Writes the slices as planned. If one clips, it finds the peak of the rest, and starts again at the level that fits all. */
export async function writeWithOneGain(job: SliceJob): Promise<void> {
  const results: ExportResult[] = [];
  let [peak, told, mayClip] = [0, 0, false];
  const tell = (): void => results.slice(told, (told = results.length)).forEach(job.onResult);

  async function planWatched(index: number): Promise<ExportPlan> {
    const plan = await job.plan(index, undefined);
    if (!plan.lowered) return plan;
    mayClip ||= plan.audio.mayClip;
    return { ...plan, lowered: (found) => Promise.reject(clippingError((peak = Math.max(peak, found)))) };
  }

  try {
    while (results.length < job.count && peak === 0) {
      const index = results.length;
      const result = await job.write(index, () => planWatched(index), false);
      if (peak === 0) results.push(result);
      if (!mayClip) tell();
      job.onProgress(results.length);
    }
    if (peak === 0) return;
    // A slice that fails here fails again below, where that is reported.
    for (let index = results.length + 1; index < job.count; index++)
      await planWatched(index)
        .then(job.dryRun)
        .catch(() => {});
    for (let index = 0; index < job.count; index++) {
      const isOurs = results[index]?.status === 'written';
      results[index] = await job.write(index, () => job.plan(index, peak), isOurs);
      job.onProgress(index + 1);
    }
  } finally {
    tell();
  }
}

/** The gain that brings all the slices to the options' peak or loudness. */
export async function findSlicesGain(
  count: number,
  plan: (index: number, options: ExportOptions, control: PlanControl) => Promise<ExportPlan>,
  options: ExportOptions,
  control: JobControl,
): Promise<SharedGain> {
  const { findSharedGain, measureOutput } = await import('../../shared/export/together.ts');
  return findSharedGain([...Array(count).keys()], options, async (indexes, question) => {
    const answers = [];
    for (const index of indexes) {
      answers.push(await measureOutput((...given) => plan(index, ...given), question, control).catch(() => null));
      throwIfCancelled(control);
    }
    return answers;
  });
}
