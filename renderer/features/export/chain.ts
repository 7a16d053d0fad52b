// The steps among export options, as the dialogs show them.
import type { ExportOptions } from '../../../shared/model/export.ts';
import { toStep, type Step } from '../../../shared/model/step.ts';
import { stepsOfFlags } from '../../../shared/steps/flags.ts';
import { checkStep } from '../../../shared/steps/runner/check.ts';

/** The flags that are short ways to write steps, and their settings. The trim has a field of its own. */
export const WITHOUT_FLAGS: ExportOptions = {
  pickChannels: undefined,
  silence: undefined,
  delete: undefined,
  trimSilence: undefined,
  silenceThreshold: undefined,
  silenceMargin: undefined,
  removeDc: undefined,
  gain: undefined,
  crossfade: undefined,
  reverse: undefined,
  fadeIn: undefined,
  fadeOut: undefined,
  fadeShape: undefined,
};

export const flagSteps = (options: ExportOptions): Step[] => stepsOfFlags({ ...options, trim: undefined });

/** With each value in its own type. A step that is wrong or unfinished stays as it is, for the plan to explain. */
function typedStep(step: Step | string): Step {
  try {
    return checkStep(step);
  } catch {
    return toStep(step);
  }
}

export const chainOf = ({ steps = [] }: ExportOptions): Step[] => steps.map(typedStep);

/** The same options with their flags as steps. Whether a crossfade goes before a trim depends on the file, so those stay flags. */
export function withFlagsAsSteps(options: ExportOptions): ExportOptions {
  if (options.trim && options.crossfade) return options;
  const steps = [...flagSteps(options), ...(options.steps ?? [])].map(typedStep);
  return { ...options, ...WITHOUT_FLAGS, steps: steps.length > 0 ? steps : undefined };
}
