// Checks files against the limits of a service or an engine.
import { extname } from 'node:path';
import { checkedFile, checkLimits } from '../../../shared/delivery/table.ts';
import { checkChoice, demand, EarmarkError, type Warning } from '../../../shared/errors.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { TARGET_NAMES, type LimitCheck, type TargetName } from '../../../shared/model/targets.ts';
import type { FileTask } from '../file-task.ts';
import { withDocument } from '../open.ts';
import { runOnFiles, type ManyFilesControl, type ManyFilesResult } from './many-files.ts';

export interface CheckResult {
  path: string;
  target: TargetName;
  /** Whether it keeps to every limit. */
  met: boolean;
  limits: LimitCheck[];
  warnings: Warning[];
}

/** One pass over the audio serves all the targets. */
export const checkFile = (path: string, targets: readonly TargetName[], control: JobControl): Promise<CheckResult[]> =>
  withDocument(path, { imports: { signal: control.signal } }, async ({ document, source }) => {
    if (document.missingAudio) throw new EarmarkError('damaged', document.missingAudio);
    const file = checkedFile(document, control);
    const format = source.path === path ? document.container : extname(path).slice(1).toLowerCase();
    const results: CheckResult[] = [];
    for (const target of targets) {
      const limits = await checkLimits(target, file, format);
      results.push({ path, target, met: limits.every(({ met }) => met), limits, warnings: document.warnings });
    }
    return results;
  });

export const CHECK_TASK: FileTask<{ path: string }, TargetName, CheckResult> = {
  name: 'check',
  readsAudio: true,
  effort: 4,
  run: async ({ path }, target, control) => (await checkFile(path, [target], control))[0],
};

/** `paths` are files or folders. */
export async function checkFiles(
  request: { paths: readonly string[]; for: TargetName; jobs?: number },
  control: ManyFilesControl<CheckResult> = {},
): Promise<ManyFilesResult<CheckResult>> {
  demand(request.for !== undefined, 'give the target to check for');
  checkChoice('target', request.for, TARGET_NAMES);
  return runOnFiles(CHECK_TASK, request, request.for, control);
}
