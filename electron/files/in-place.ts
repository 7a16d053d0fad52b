import fs from 'node:fs';
import { EarmarkError } from '../../shared/errors.ts';
import type { InPlacePlan, Step } from '../../shared/formats/journal.ts';
import { flush, writeAt, type Descriptor } from './descriptor.ts';
import { claim } from './leftovers.ts';
import { onFile } from './system-errors.ts';
import { checkUnchanged, type Target } from './target.ts';

async function perform(file: Descriptor, steps: readonly Step[]): Promise<void> {
  for (const step of steps) {
    if (step === 'sync') await flush(file);
    else if ('truncate' in step) onFile(file.name, () => fs.ftruncateSync(file.fd, step.truncate));
    else await writeAt(file, step.offset, step.bytes);
  }
}

async function takeBack(file: Descriptor, plan: InPlacePlan, stats: fs.BigIntStats): Promise<void> {
  await perform(file, plan.undo);
  // With its old time the file counts as unchanged, so that the save can be tried again.
  fs.futimesSync(file.fd, stats.atime, (Number(stats.mtimeMs) + 0.5) / 1000);
}

/** Carries out a save in place. Wherever it stops, the file reads as the old one or as the new one. */
export async function saveInPlace(target: Target, stats: fs.BigIntStats, plan: InPlacePlan): Promise<void> {
  const release = claim(target.path, stats.ino);
  let file: Descriptor | undefined;
  try {
    checkUnchanged(target);
    const opened = { fd: onFile(target.name, () => fs.openSync(target.path, 'r+')), name: target.name };
    file = opened;
    await perform(opened, [...plan.prepare, plan.commit]).catch(async (error: unknown) => {
      await takeBack(opened, plan, stats).catch(() => undefined);
      throw error;
    });
    await perform(opened, plan.finish).catch((error: unknown) => {
      const { message, file: name } = EarmarkError.from(error);
      throw new EarmarkError('io', `${message}; the edit is in the file, but save it once more to be sure`, {
        file: name,
        cause: error,
      });
    });
  } finally {
    if (file) fs.closeSync(file.fd);
    release();
  }
}
