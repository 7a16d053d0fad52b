// The repairs that change only damaged samples.
import { CLIPPING_JOIN_SECONDS, damageRegions } from '../model/clipping-markers.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { counted } from '../model/describe.ts';
import { decibelsOf } from '../model/measurements.ts';
import { mergeRanges, movePoint } from '../model/time-map.ts';
import type { MendingSettings } from '../processing/repair/by-channel.ts';
import { defineStep, type Processing, type ReadingContext } from './kind.ts';
import { toggle } from './params.ts';

/** A longer range cannot be made up from its surroundings, and is searched for dropouts instead. */
const MAX_GAP_SECONDS = 0.2;
const MAX_GAP_FRAMES = 20_000;

const params = { mark: toggle({ label: 'Only mark the places', default: false }) };

interface Wording {
  step: string;
  /** What the regions are called. */
  name: string;
  /** Places this close are marked as one. */
  joinSeconds: number;
  describe(totals: Record<string, number>): string;
  /** What the step says if it finds nothing. */
  none: string;
}

function mending<Settings extends MendingSettings>(
  context: ReadingContext,
  { step, name, joinSeconds, describe, none }: Wording,
  settings: Settings,
): Processing<Settings> | null {
  const { sampleRate, metadata, timeMap, say } = context;
  if (settings.marksOnly && context.preview) return null;
  return {
    settings,
    mends: true,
    costly: !settings.marksOnly,
    history: step,
    judge({ totals, places }) {
      if (!totals.samples) return (say(`${step} finds ${none}`), { discard: true });
      if (!settings.marksOnly) return (say(`${step} mends ${describe(totals)}`), {});
      const present = metadata.markers.map((marker) => ({
        ...marker,
        position: movePoint(timeMap, marker.position) ?? -1,
      }));
      const markers = damageRegions(name, mergeRanges(places, joinSeconds * sampleRate), present);
      say(`${step} finds ${describe(totals)}, and adds ${counted(markers.length, 'region')}`);
      return { discard: true, markers };
    },
  };
}

export const declipStep = defineStep({
  label: 'Declip',
  help: 'restore the peaks that clipping has cut off, at whatever level',
  group: 'Repair',
  params,
  measures: true,
  processor: async () => (await import('../processing/repair/declip.ts')).createDeclipper,
  async process(context, { mark }) {
    const { surveyClipping } = await import('../processing/repair/survey.ts');
    const plateaus = context.preview ? undefined : await surveyClipping({ ...context, sound: await context.sound() });
    const levels = new Set(plateaus?.flat().map(({ level }) => describeFigure(decibelsOf(Math.abs(level)), 'dBFS')));
    if (plateaus && levels.size === 0) return (context.say('declip finds no clipping'), null);
    const wording: Wording = {
      step: 'declip',
      name: 'Clipping',
      joinSeconds: CLIPPING_JOIN_SECONDS,
      describe: ({ samples }) => `${counted(samples, 'sample')} clipped at ${[...levels].join(' and ')}`,
      none: 'no clipping',
    };
    return mending(context, wording, { plateaus, marksOnly: mark });
  },
});

const CLICKS: Wording = {
  step: 'declick',
  name: 'Click',
  joinSeconds: 0.001,
  describe: ({ places = 0, samples }) => `${counted(places, 'click')}, of ${counted(samples, 'sample')} in all`,
  none: 'no clicks',
};

export const declickStep = defineStep({
  label: 'Declick',
  help: 'remove clicks and crackle, and leave drums alone',
  group: 'Repair',
  params,
  measures: true,
  processor: async () => (await import('../processing/repair/declick.ts')).createDeclicker,
  process: (context, { mark }) => mending(context, CLICKS, { marksOnly: mark, frames: context.frames }),
});

export const repairStep = defineStep({
  label: 'Repair gaps',
  help: `fill dropouts, or a range of up to ${MAX_GAP_SECONDS} s, from the audio on both sides`,
  group: 'Repair',
  params,
  measures: true,
  processor: async () => (await import('../processing/repair/fill-gaps.ts')).createGapFiller,
  process(context, { mark }) {
    const { span, hasRange, sampleRate } = context;
    const maxFrames = Math.min(MAX_GAP_FRAMES, Math.ceil(MAX_GAP_SECONDS * sampleRate));
    const fillsSpan = hasRange && !mark && span.end - span.start <= maxFrames;
    const limit = `, and replaces a whole range only up to ${counted(maxFrames, 'frame')}`;
    const wording: Wording = {
      step: 'repair',
      name: 'Dropout',
      joinSeconds: 0,
      describe: ({ places = 0, samples }) =>
        fillsSpan
          ? `the ${counted(span.end - span.start, 'frame')} from ${span.start}`
          : `${counted(places, 'dropout')}, of ${counted(samples, 'sample')} in all`,
      none: `no dropouts${hasRange && !mark ? limit : ''}`,
    };
    return mending(context, wording, { fillsSpan, marksOnly: mark });
  },
});
