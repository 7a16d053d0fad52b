import type { ProcessorFactory } from '../processor.ts';
import { byChannel, type MendingSettings } from './by-channel.ts';
import { clickBlockFrames, ClickMender, CONTEXT_BLOCKS } from './click-mender.ts';

const PART_BLOCKS = 96;

export interface DeclickSettings extends MendingSettings {
  /** Of the whole audio. */
  frames: number;
}

export const createDeclicker: ProcessorFactory<DeclickSettings> = ({ marksOnly, frames }, setup) => {
  const block = clickBlockFrames(setup.sampleRate);
  const partFrames = PART_BLOCKS * block;
  // One block more is searched, for a click that reaches into the part.
  const margin = (CONTEXT_BLOCKS + 1) * block;
  const mender = new ClickMender(setup.sampleRate, partFrames + 2 * margin);
  return byChannel(setup, {
    partFrames,
    margin,
    marksOnly,
    process: ({ samples, firstFrame }) => mender.mend(samples, { start: -firstFrame, end: frames - firstFrame }),
  });
};
