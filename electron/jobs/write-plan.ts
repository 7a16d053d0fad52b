import type { AudioPlan } from '../../shared/export/audio-plan.ts';
import { clippingError } from '../../shared/export/clipping.ts';
import { plannedSize, type ExportPlan } from '../../shared/export/plan.ts';
import { dryRunEncode, writeExport, type SampleWriter } from '../../shared/export/write-export.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { writeSafely } from '../files/file-sink.ts';
import { FileSource } from '../files/file-source.ts';
import type { Target } from '../files/target.ts';
import type { InputFile } from './open.ts';
import { resultOf } from './results.ts';
import { writeAudio } from './write-audio.ts';

export interface WriteControl extends JobControl {
  /** The most threads that one file may use. By default, one a core. */
  threads?: number;
}

/** Where a plan goes. */
export type Destination = Target | { name: string; stream: ByteSink };

export interface WriteMode {
  /** Report the size and the losses, and write nothing. */
  dryRun?: boolean;
  /** With `dryRun`: read no audio, and so find no clipping. */
  quick?: boolean;
  /** Fail with the code `clipping` where the level would be lowered, so that the user can choose. `options.clip` is that choice. */
  asksAboutClipping?: boolean;
}

export function planResult(
  { source }: Pick<InputFile, 'source'>,
  plan: ExportPlan,
  output: string,
  status: 'written' | 'planned',
): ExportResult {
  const missed = plan.warnings.find(({ code }) => code === 'missed-limit');
  const headline = status === 'planned' && (missed?.message ?? plan.report.headline);
  return resultOf(source.name, output, status, {
    ...(headline && { headline }),
    losses: plan.report.losses,
    warnings: plan.warnings,
    size: plannedSize(plan),
  });
}

/** A target with a stamp is being saved, which does not count as replacing it. */
function replacedBy(destination: Destination, sources: readonly FileSource[]): Pick<ExportResult, 'replaces'> {
  if ('stream' in destination || !destination.stats || destination.stamp !== undefined) return {};
  return { replaces: sources.some((source) => source.is(destination.stats)) ? 'source' : 'file' };
}

/** Writes a planned file whole. A target on disk is replaced only once all has gone well. */
export async function writePlan(
  open: Pick<InputFile, 'source'>,
  planned: ExportPlan,
  destination: Destination,
  mode: WriteMode,
  control: WriteControl,
): Promise<ExportResult> {
  const asks = mode.asksAboutClipping && planned.lowered && planned.options.clip === undefined;
  let plan = asks ? { ...planned, lowered: (peak: number) => Promise.reject(clippingError(peak)) } : planned;
  // The document's own audio is read straight from its file, as other threads can.
  const direct = (sources: AudioPlan['sources']): AudioPlan['sources'] =>
    sources.map((source) => (source?.bytes === plan.document.source ? { ...source, bytes: open.source } : source));
  const writeSamples: SampleWriter = async ({ sources, recipe, checks }, sink, offset) => {
    const { packing, ...unpacked } = recipe;
    const [own, checking] = [direct(sources), { ...control, checks }];
    if (packing?.codec !== 'aac') return writeAudio(own, recipe, sink, offset, checking);
    const { writeThroughFfmpeg } = await import('./write-through-ffmpeg.ts');
    return writeThroughFfmpeg(
      plan.content,
      recipe,
      (pcm) => writeAudio(own, unpacked, pcm, 0, checking),
      sink,
      control,
    );
  };
  throwIfCancelled(control);
  const files = direct(plan.audio.sources).flatMap((source) =>
    source?.bytes instanceof FileSource ? source.bytes : [],
  );
  const replaced = replacedBy(destination, files);
  const checked: Pick<ExportResult, 'limits'> = {};
  async function encode(sink: ByteSink | null): Promise<void> {
    const target = plan.options.for;
    if (!target)
      return void (plan = await (sink ? writeExport(plan, sink, writeSamples) : dryRunEncode(plan, writeSamples)));
    const { deliver } = await import('./deliver.ts');
    ({ plan, limits: checked.limits } = await deliver(
      target,
      plan,
      (trial, file) => writeExport(trial, file, writeSamples),
      sink,
      control,
    ));
  }
  if (mode.dryRun) {
    if (!mode.quick) await encode(null);
    return { ...planResult(open, plan, destination.name, 'planned'), ...replaced, ...checked };
  }
  const write = async (sink: ByteSink): Promise<void> => {
    await encode(sink);
    for (const file of files) file.checkUnchanged();
  };
  if ('stream' in destination) await write(destination.stream);
  else {
    await writeSafely(destination, async (sink) => {
      await write(sink);
      throwIfCancelled(control);
      plan.warnings.push(...sink.warnings);
      // Windows cannot replace a file that is open.
      for (const file of files) if (file.is(destination.stats)) file.close();
    });
  }
  return { ...planResult(open, plan, destination.name, 'written'), ...replaced, ...checked };
}
