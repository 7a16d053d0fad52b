// What a step that must read audio will do to positions, as far as that can be told without reading any.
import { silentClips } from '../../audio/edits/clips.ts';
import { EarmarkError } from '../../errors.ts';
import type { Step } from '../../model/step.ts';
import { stretchedLength, stretchMap } from '../../model/time-map.ts';
import type { StepResult } from '../kind.ts';
import { kindOf } from '../table.ts';
import { Chain, transposed, type StepsInput } from './chain.ts';

const noAudio = (): Promise<never> =>
  Promise.reject(new EarmarkError('usage', 'a step that reads audio must say that it measures'));

/** Its list has the right length, and no sound. Null where only the audio can tell the length. */
export function predictStep(input: StepsInput, step: Step): StepResult | null {
  const kind = kindOf(step.step);
  if (kind.reshapes) return null;
  const chain = new Chain(input, { add() {} });
  for (const { context, params } of chain.calls(step)) {
    const reading = { ...context, control: {}, quick: true, preview: false, sound: noAudio, analyse: noAudio };
    const processing = 'process' in kind && !kind.measures ? kind.process(reading, params) : null;
    if (processing instanceof Promise) processing.catch(() => null);
    const { lengthFactor, semitones } = (processing instanceof Promise ? null : processing) ?? {};
    const { list, span, frames, loops } = context;
    const timeMap = stretchMap(frames, span, frames > 0 ? stretchedLength(span, lengthFactor) : 0, loops);
    chain.add({
      list: { ...list, clips: silentClips(timeMap.frames) },
      timeMap,
      ...transposed(list, span, timeMap, semitones),
    });
  }
  return chain.result;
}
