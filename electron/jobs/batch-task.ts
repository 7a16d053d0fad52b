import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { namingFile } from '../../shared/errors.ts';
import { replacesFiles, type ExistingMode, type ExportOptions, type ExportResult } from '../../shared/model/export.ts';
import { FileSource } from '../files/file-source.ts';
import { statQuietly } from '../files/identity.ts';
import { onFile } from '../files/system-errors.ts';
import { findTarget, type Target } from '../files/target.ts';
import { addToCache } from './batch-cache.ts';
import type { BatchItem } from './batch-plan.ts';
import { recordingTurn } from './batch-record.ts';
import { holdsPlan, outputDiffers, upToDate } from './existing-output.ts';
import type { FileControl, FileTask } from './file-task.ts';
import { BatchPlanner } from './reused-plans.ts';
import { writePlan } from './write-plan.ts';

export interface BatchSettings {
  options: ExportOptions;
  existing: ExistingMode;
  dryRun: boolean;
  /** Where files that replace their own source are noted. */
  record: string | null;
  /** The descriptor of the cache of finished files. */
  cache: number | undefined;
}

/** What a thread remembers from one file of a batch to the next. */
interface Memory {
  planner: BatchPlanner;
  madeFolders: Set<string>;
}

const memories = new WeakMap<BatchSettings, Memory>();

/** A folder is made only once a file has been read that goes into it. */
function targetOf(output: string, { existing, dryRun }: BatchSettings, { madeFolders }: Memory): Target {
  const folder = dirname(output);
  if (!dryRun && !madeFolders.has(folder)) onFile(folder, () => mkdirSync(folder, { recursive: true }));
  madeFolders.add(folder);
  return findTarget(output, replacesFiles(existing));
}

async function convert(item: BatchItem, settings: BatchSettings, control: FileControl): Promise<ExportResult> {
  const { path, output } = item;
  const { existing, dryRun, cache } = settings;
  const memory = memories.get(settings) ?? {
    planner: new BatchPlanner(settings.options),
    madeFolders: new Set<string>(),
  };
  memories.set(settings, memory);
  const source = new FileSource(path);
  try {
    return await namingFile(path, async () => {
      if (item.occupant && existing !== 'overwrite') {
        const found = statQuietly(output);
        if (await holdsPlan(output, { source }, await memory.planner.plan(source, control), control)) {
          addToCache(cache, item, source.stats, found);
          return upToDate(path, output);
        }
        if (existing !== 'update') throw item.refusal ?? outputDiffers(output);
      }
      const plan = await memory.planner.plan(source, control);
      const result = await writePlan({ source }, plan, targetOf(output, settings, memory), { dryRun }, control);
      if (!dryRun) addToCache(cache, item, source.stats, statQuietly(output));
      return result;
    });
  } finally {
    source.close();
  }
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
