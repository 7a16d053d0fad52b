// The values of a step in the window: what a form starts from, and what the selection adds.
import type { FadeShape } from '../../../shared/model/edit-list.ts';
import { bandKey } from '../../../shared/model/parts/bands.ts';
import type { Step } from '../../../shared/model/step.ts';
import type { Param } from '../../../shared/steps/params.ts';
import { kindOf, STEPS } from '../../../shared/steps/table.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { preferences } from '../../services/preferences.ts';
import { formatCount } from '../../ui/format.ts';
import { lengthUnit } from '../../ui/typed-numbers.ts';

const lastValues = new Map<string, Record<string, unknown>>();

export const paramsOf = ({ step }: Step): [key: string, param: Param][] => Object.entries(kindOf(step).params);

const isFade = ({ step }: Step): boolean => step === 'fade-in' || step === 'fade-out';

/** A step with the values that it must be given, as its row suggests them. */
export function newStep(name: string): Step {
  const step: Step = { step: name };
  for (const [key, param] of paramsOf(step))
    if (param.required && param.default !== undefined) step[key] = param.read(param.default);
  return step;
}

/** A step with the values that it was last given. */
export function rememberedStep(name: string): Step {
  const step = { ...newStep(name), ...lastValues.get(name) };
  if (isFade(step)) step.shape = preferences.fadeShape;
  if (name === 'normalize') step.value = preferences.normalizePeak;
  return step;
}

/** What a step finds by itself, and its switches, start afresh each time: they suited one recording. */
export function remember(step: Step): void {
  const lasting = paramsOf(step).filter(
    ([key, { type, otherwise }]) =>
      ['number', 'length', 'choice'].includes(type) && !otherwise && step[key] !== undefined,
  );
  lastValues.set(step.step, Object.fromEntries(lasting.map(([key]) => [key, step[key]])));
  if (isFade(step) && step.shape) preferences.fadeShape = step.shape as FadeShape;
  if (step.step === 'normalize' && typeof step.value === 'number') preferences.normalizePeak = step.value;
}

/** The step on the selection and the chosen channels, as far as it takes them. `at` is the cursor, unless it is given. */
export function onSelection({ selection, chosenChannels, cursor }: EditorDocument, step: Step): Step {
  const { range, channels, params } = kindOf(step.step);
  return {
    ...step,
    ...('at' in params && step.at === undefined && { at: selection?.start ?? cursor }),
    ...(selection && range !== 'no' && { range: { start: selection.start, end: selection.end } }),
    ...(chosenChannels && channels !== 'no' && { channels: chosenChannels.map((channel) => channel + 1) }),
  };
}

/** The band of the selected box, for a step that takes one. */
export const valuesOfBox = ({ selectedBand }: EditorDocument, name: string): { band?: string } =>
  selectedBand && 'band' in kindOf(name).params ? { band: bandKey(selectedBand) } : {};

/** Whether a step names no place in the audio, so that it suits any file. */
export const isWholeFileStep = (step: Step): boolean =>
  step.range === undefined &&
  paramsOf(step).every(
    ([key, { type }]) =>
      !['position', 'range', 'points'].includes(type) || [undefined, 0, 'end'].includes(step[key] as string),
  );

/** Such as `Gain +12 dB`. */
export function stepTitle(step: Step): string {
  if (!(step.step in STEPS)) return step.step;
  const { label, params } = kindOf(step.step);
  const { unit, min = 0, max = 0 } = params.value ?? {};
  if (params.value?.type === 'length' && step.value !== undefined)
    return [label, step.value, lengthUnit(String(step.value))].filter(Boolean).join(' ');
  if (typeof step.value !== 'number' || params.value?.type !== 'number') return label;
  const sign = step.value > 0 && min < 0 && max > 0 ? '+' : '';
  return [label, sign + formatCount(step.value), unit].filter(Boolean).join(' ');
}
