// The files that steps name. They are the only paths that the page sends, so each must be one that the user chose.
import { demand } from '../../../shared/errors.ts';
import { toStep, type Step } from '../../../shared/model/step.ts';
import { STEPS } from '../../../shared/steps/table.ts';

export function filesOf(steps: readonly (Step | string)[] = []): string[] {
  return steps
    .map(toStep)
    .flatMap((step) =>
      Object.entries(STEPS[step.step]?.params ?? {}).flatMap(([key, { type }]) =>
        type === 'file' && step[key] !== undefined ? String(step[key]) : [],
      ),
    );
}

export function checkStepFiles(steps: readonly (Step | string)[] | undefined, chosen?: ReadonlySet<string>): void {
  for (const path of filesOf(steps)) demand(chosen?.has(path) === true, `refused a request: choose ${path} again`);
}
