// An output that exists counts as done only if it has the very bytes that would be written.
import { EarmarkError } from '../../shared/errors.ts';
import { plannedSize, type ExportPlan } from '../../shared/export/plan.ts';
import { sameBytes } from '../../shared/io/bytes.ts';
import { readBytes } from '../../shared/io/source.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { FileSource } from '../files/file-source.ts';
import type { InputFile } from './open.ts';
import { resultOf } from './results.ts';
import { writePlan, type WriteControl } from './write-plan.ts';

/** Whether the file at `output` is what the plan would write. It stops at the first difference, and uses the plan up. */
export async function holdsPlan(
  output: string,
  open: Pick<InputFile, 'source'>,
  plan: ExportPlan,
  control: WriteControl,
): Promise<boolean> {
  const file = new FileSource(output);
  let end = 0;
  let differs = false;
  async function write(offset: number, bytes: Uint8Array): Promise<void> {
    end = offset + bytes.length;
    differs ||= end > file.size || !sameBytes(bytes, await readBytes(file, offset, bytes.length));
    if (differs) throw new EarmarkError('conflict', 'it differs');
  }
  try {
    if (plan.audio.knowsSize && plannedSize(plan) !== file.size) return false;
    await writePlan(open, plan, { name: output, stream: { seekable: false, write } }, {}, control);
    file.checkUnchanged();
    return end === file.size;
  } catch (error) {
    if (differs) return false;
    throw error;
  } finally {
    file.close();
  }
}

export const upToDate = (input: string, output: string): ExportResult =>
  resultOf(input, output, 'skipped', { upToDate: true });

export const outputDiffers = (output: string): EarmarkError =>
  new EarmarkError(
    'conflict',
    `${output} exists already, and is not what this would write; replace it (--existing update) or skip it (--existing skip)`,
  );
