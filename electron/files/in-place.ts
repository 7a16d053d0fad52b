import fs from 'node:fs';
import { EarmarkError } from '../../shared/errors.ts';
import type { InPlacePlan, FileOperation } from '../../shared/formats/journal.ts';
import { flush, readAt, writeAt, type Descriptor } from './descriptor.ts';
import { whileLocked } from './lock.ts';
import { attempt, onFile } from './system-errors.ts';
import { checkUnchanged, type Target } from './target.ts';

async function perform(file: Descriptor, steps: readonly FileOperation[]): Promise<void> {
  for (const step of steps) {
    if (step === 'sync') await flush(file);
    else if ('truncate' in step) onFile(file.name, () => fs.ftruncateSync(file.fd, step.truncate));
    else await writeAt(file, step.offset, step.bytes);
  }
}

/** The steps that put back the bytes which `steps` write over, passing through the same states in reverse. */
async function reverseOf(file: Descriptor, steps: readonly FileOperation[]): Promise<FileOperation[]> {
  const reverse: FileOperation[] = [];
  for (const step of steps) {
    if (step === 'sync') reverse.unshift(step);
    else if ('bytes' in step) {
      const old = new Uint8Array(step.bytes.length);
      reverse.unshift({ offset: step.offset, bytes: old.subarray(0, await readAt(file, step.offset, old)) });
    }
  }
  return reverse;
}

const setTime = ({ fd }: Descriptor, { atime }: fs.BigIntStats, milliseconds: number): void =>
  fs.futimesSync(fd, atime, (milliseconds + 0.5) / 1000);

/** With its old bytes and its old time the file fits its old stamp, so that the save can be tried again. */
async function takeBack(
  file: Descriptor,
  plan: InPlacePlan,
  reverse: FileOperation[],
  stats: fs.BigIntStats,
): Promise<void> {
  await perform(file, plan.undo);
  if (fs.fstatSync(file.fd).size === Number(stats.size)) await perform(file, reverse);
  setTime(file, stats, Number(stats.mtimeMs));
}

/** Carries out a save in place. Wherever it stops, the file reads as the old one or as the new one. */
export function saveInPlace(target: Target, stats: fs.BigIntStats, plan: InPlacePlan): Promise<void> {
  return whileLocked(target, async (confirmLock) => {
    checkUnchanged(target);
    const file = { fd: onFile(target.name, () => fs.openSync(target.path, 'r+')), name: target.name };
    try {
      const reverse = await reverseOf(file, plan.prepare);
      const giveUp = async (error: unknown): Promise<never> => {
        await takeBack(file, plan, reverse, stats).catch(() => undefined);
        throw error;
      };
      await perform(file, plan.prepare).catch(giveUp);
      confirmLock();
      await perform(file, [plan.commit]).catch(giveUp);
      await perform(file, plan.finish).catch((cause: unknown) => {
        const message = `${EarmarkError.from(cause).message}; the edit is in the file, but save it once more to be sure`;
        throw new EarmarkError('io', message, { file: target.name, cause });
      });
      // The system's clock for files moves in steps. A run that read the file halfway must see a later time now.
      attempt(() => setTime(file, stats, Math.floor(Math.max(Date.now(), fs.fstatSync(file.fd).mtimeMs)) + 1));
    } finally {
      fs.closeSync(file.fd);
    }
  });
}
