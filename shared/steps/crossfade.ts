import { AudioReader } from '../audio/audio-reader.ts';
import type { Edited } from '../audio/edits/clips.ts';
import { applyCrossfade, chooseShape, fitCrossfades } from '../audio/loops/crossfade.ts';
import { measureSeam } from '../audio/loops/seam.ts';
import { demand } from '../errors.ts';
import { throwIfCancelled } from '../job-control.ts';
import { counted, describeLoop } from '../model/describe.ts';
import { FADE_SHAPES, type FadeShape } from '../model/edit-list.ts';
import type { Loop } from '../model/metadata.ts';
import { placeLoop } from '../model/parts/loops.ts';
import { seamVerdict } from '../model/seam.ts';
import { identityMap } from '../model/time-map.ts';
import { defineStep, type StepContext } from './kind.ts';
import { choice, length, toggle } from './params.ts';

const MAX_CROSSFADES = 1000;

async function crossfadeLoops(
  context: StepContext,
  wanted: number,
  given: FadeShape | undefined,
  onlyClicks: boolean,
): Promise<Edited | null> {
  const { frames, span, metadata, timeMap, sources, report, control, quick } = context;
  // The report names a loop as the source has it.
  const names = new Map<Loop, string>();
  for (const loop of metadata.loops) {
    const placed = placeLoop(loop, timeMap);
    if (placed && placed.start >= span.start && placed.end <= span.end)
      names.set({ ...loop, start: placed.start, end: placed.end }, describeLoop(loop));
  }
  demand(names.size <= MAX_CROSSFADES, `it has ${names.size} loops, and at most ${MAX_CROSSFADES} can be crossfaded`);
  const crossfades = fitCrossfades([...names.keys()], wanted);
  if (crossfades.length === 0 && !onlyClicks)
    report.add('changed', 'it has no forward loop, so nothing is crossfaded', true);

  let { list } = context;
  for (const crossfade of crossfades) {
    throwIfCancelled(control);
    const { loop, limit } = crossfade;
    const name = names.get(loop);
    if (onlyClicks && !quick && seamVerdict(await measureSeam(new AudioReader(sources, list), loop)) !== 'clicks')
      continue;
    if (crossfade.frames === 0) {
      report.add('changed', `${name} gets no crossfade, as ${limit}`);
      continue;
    }
    const shape =
      given ?? (quick ? 's-curve' : await chooseShape(new AudioReader(sources, list), loop, crossfade.frames));
    list = applyCrossfade(list, crossfade, shape).list;
    const count = counted(crossfade.frames, 'frame');
    if (limit) report.add('changed', `the crossfade of ${name} is shortened to ${count}, as ${limit}`);
    else report.add('changed', `${name} is crossfaded over ${count}`, true);
  }
  return list === context.list ? null : { list, timeMap: identityMap(frames) };
}

export const crossfadeStep = defineStep({
  label: 'Crossfade loops',
  help: 'mend the seam of each forward loop',
  group: 'Loop',
  params: {
    value: length({ label: 'Length', default: '0.1s' }),
    shape: choice({ label: 'Shape', choices: FADE_SHAPES, otherwise: 'found from the audio' }),
    'only-clicks': toggle({ label: 'Only loops that click', default: false }),
  },
  channels: 'no',
  apply: async (context, { value, shape, 'only-clicks': onlyClicks }) =>
    value > 0 ? crossfadeLoops(context, value, shape, onlyClicks) : null,
});
