import { demand } from '../errors.ts';
import { noChange, tempoFactor } from '../model/audio-change.ts';
import { roundedBpm, wholeBeats } from '../model/parts/tempo.ts';
import type { ProcessorFactory } from '../processing/processor.ts';
import { defineStep, type Processing, type StepScope } from './kind.ts';
import { number } from './params.ts';

const FACTOR = { min: 0.25, max: 4 };
const MAX_LOOP_SECONDS = 60;
const BPM = { unit: 'BPM', min: 20, max: 400, logarithmic: true };

const processor = async (): Promise<ProcessorFactory<null>> =>
  (await import('../processing/time/stretch.ts')).createStretcher;

/** Whether the audio is a loop by its tempo: short, and a whole number of beats long. */
export function isBeatLoop({ frames, sampleRate }: StepScope, bpm: number | null): boolean {
  return bpm !== null && frames <= MAX_LOOP_SECONDS * sampleRate && wholeBeats(frames / sampleRate, bpm) !== null;
}

/** The file's tempo, as earlier steps have left it. */
export function statedBpm({ metadata: { tempo }, format, timeMap }: StepScope): number | null {
  const factor = tempoFactor({ ...noChange(format, timeMap.oldFrames), timeMap });
  return tempo && factor ? tempo.bpm * factor : null;
}

const stretching = (lengthFactor: number, wraps: boolean): Processing<null> | null =>
  lengthFactor === 1
    ? null
    : { settings: null, lengthFactor, movesPhase: true, wraps, history: `stretch ${Number(lengthFactor.toFixed(4))}` };

export const stretchStep = defineStep({
  label: 'Stretch',
  help: 'make it longer or shorter, and keep its pitch',
  group: 'Time and pitch',
  params: { value: number({ label: 'Length factor', ...FACTOR, logarithmic: true, default: 1, required: true }) },
  channels: 'no',
  processor,
  process: (context, { value }) => stretching(value, isBeatLoop(context, statedBpm(context))),
});

export const tempoStep = defineStep({
  label: 'Stretch to tempo',
  help: 'stretch it to a tempo, and keep its pitch',
  group: 'Time and pitch',
  params: {
    value: number({ label: 'New tempo', ...BPM, default: 120, required: true }),
    from: number({ label: 'Old tempo', ...BPM, otherwise: "the file's, or else detected" }),
  },
  channels: 'no',
  reshapes: true,
  processor,
  async process(context, { value, from }) {
    const { quick, analyse, say } = context;
    const known = from ?? statedBpm(context);
    if (!known && quick) return null;
    const old = known || (await analyse({ tempo: {} })).tempo;
    demand(
      old !== null,
      `it states no tempo and has no steady beat; give the old one, as in "tempo ${value} from=100"`,
    );
    const [factor, change] = [old / value, `from ${known ? '' : 'a detected '}${roundedBpm(old)} to ${value} BPM`];
    demand(
      factor >= FACTOR.min && factor <= FACTOR.max,
      `${change} is more than ${FACTOR.max} times as fast or as slow`,
    );
    if (factor !== 1) say(`it is stretched ${change}`);
    const processing = stretching(factor, isBeatLoop(context, old));
    return processing && { ...processing, bpm: value };
  },
});
