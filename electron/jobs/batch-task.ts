import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { SharedGain } from '../../shared/export/audio-plan.ts';
import { planExport, type ExportPlan } from '../../shared/export/plan.ts';
import { replacesFiles, type ExistingMode, type ExportOptions, type ExportResult } from '../../shared/model/export.ts';
import { statQuietly } from '../files/identity.ts';
import { onFile } from '../files/system-errors.ts';
import { findTarget, type Target } from '../files/target.ts';
import { addToCache } from './batch-cache.ts';
import type { BatchItem } from './batch-plan.ts';
import { recordingTurn } from './batch-record.ts';
import { holdsPlan, outputDiffers, upToDate } from './existing-output.ts';
import type { FileControl, FileTask } from './file-task.ts';
import { withDocument } from './open.ts';
import { writePlan } from './write-plan.ts';

export interface BatchSettings {
  options: ExportOptions;
  existing: ExistingMode;
  dryRun: boolean;
  /** Where files that replace their own source are noted. */
  record: string | null;
  /** The descriptor of the cache of finished files. */
  cache: number | undefined;
  sharedGain: SharedGain | undefined;
}

/** The folders that this thread has made for a batch. */
const madeFolders = new WeakMap<BatchSettings, Set<string>>();

/** A folder is made only once a file has been read that goes into it. */
function targetOf(output: string, settings: BatchSettings): Target {
  const [folder, made] = [dirname(output), madeFolders.get(settings) ?? new Set<string>()];
  if (!settings.dryRun && !made.has(folder)) onFile(folder, () => mkdirSync(folder, { recursive: true }));
  madeFolders.set(settings, made.add(folder));
  return findTarget(output, replacesFiles(settings.existing));
}

function convert(item: BatchItem, settings: BatchSettings, control: FileControl): Promise<ExportResult> {
  const { path, output, instrument } = item;
  const { options, existing, dryRun, cache, sharedGain } = settings;
  const imports = options.to && { signal: control.signal };
  return withDocument(path, { textEncoding: options.textEncoding, threads: control.threads, imports }, async (open) => {
    const { source, document } = open;
    const plan = (): Promise<ExportPlan> =>
      planExport(
        document,
        instrument ? { metadata: { ...document.metadata, instrument } } : {},
        { ...options, to: options.to ?? document.container },
        open,
        {
          signal: control.signal,
          sharedGain,
        },
      );
    if (item.occupant && existing !== 'overwrite') {
      const found = statQuietly(output);
      if (await holdsPlan(output, open, await plan(), control)) {
        addToCache(cache, item, source.stats, found);
        return upToDate(path, output);
      }
      if (existing !== 'update') throw item.refusal ?? outputDiffers(output);
    }
    const [planned, target] = [await plan(), targetOf(output, settings)];
    open.protectImported(target);
    const result = await writePlan(open, planned, target, { dryRun }, control);
    // A file that misses its target must not count as done in the next run.
    if (!dryRun && (result.limits ?? []).every(({ met }) => met))
      addToCache(cache, item, source.stats, statQuietly(output));
    return result;
  });
}

export const CONVERT_TASK: FileTask<BatchItem, BatchSettings, ExportResult> = {
  name: 'convert',
  readsAudio: true,
  run(item, settings, control) {
    const { dryRun, record } = settings;
    if (record === null || !item.isInPlace || dryRun) return convert(item, settings, control);
    return recordingTurn(record, item, () => convert(item, settings, control));
  },
};
