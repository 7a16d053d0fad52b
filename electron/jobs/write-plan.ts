import type { ExportPlan } from '../../shared/export/plan.ts';
import { rehearse, writePlanned, type AudioWriter } from '../../shared/export/write-plan.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { writeSafely } from '../files/file-sink.ts';
import type { Target } from '../files/target.ts';
import type { OpenFile } from './open.ts';
import { resultOf } from './results.ts';
import { copyAudio, writeAudio } from './write-audio.ts';

export interface WriteControl extends JobControl {
  /** The most threads that one file may use. By default, one a core. */
  threads?: number;
}

/** Where a plan goes. */
export type Destination = Target | { name: string; stream: ByteSink };

export interface WriteMode {
  /** Report the size and the losses, and write nothing. */
  dryRun?: boolean;
  /** With `dryRun`: read no audio, and so count no clipped samples. */
  quick?: boolean;
}

function audioWriter({ source, document }: OpenFile, { audio }: ExportPlan, control: WriteControl): AudioWriter {
  return async (sink, offset) => {
    if (audio.rendering) return (await writeAudio(source, audio.rendering, sink, offset, control)).clippedSamples;
    await copyAudio(source, { offset: document.track.offset, length: audio.audioBytes }, sink, offset, control);
    return 0;
  };
}

export function planResult(
  { source, document }: OpenFile,
  plan: ExportPlan,
  output: string,
  status: 'written' | 'planned',
): ExportResult {
  return resultOf(source.name, output, status, {
    losses: plan.report.losses,
    warnings: document.warnings,
    size: plan.size,
  });
}

/** Writes a planned file whole. A target on disk is replaced only once all has gone well. */
export async function writePlan(
  open: OpenFile,
  plan: ExportPlan,
  destination: Destination,
  mode: WriteMode,
  control: WriteControl,
): Promise<ExportResult> {
  const writeSamples = audioWriter(open, plan, control);
  throwIfCancelled(control);
  if (mode.dryRun) {
    if (!mode.quick) await rehearse(plan, writeSamples);
    return planResult(open, plan, destination.name, 'planned');
  }
  if ('stream' in destination) await writePlanned(plan, destination.stream, writeSamples);
  else {
    await writeSafely(destination, async (sink) => {
      await writePlanned(plan, sink, writeSamples);
      throwIfCancelled(control);
      // Windows cannot replace a file that is open.
      if (open.source.is(destination.stats)) open.source.close();
    });
  }
  return planResult(open, plan, destination.name, 'written');
}
