// Puts the limiter of a loudness after an export's mix and its change of rate.
import { wholeSpan } from '../audio/edits/clips.ts';
import { mixChannels, mixFrames } from '../audio/recipe.ts';
import type { AudioSource } from '../audio/sources.ts';
import { wholeSource, type EditList } from '../model/edit-list.ts';
import type { Loop } from '../model/metadata.ts';
import type { LimiterSettings } from '../processing/shaping/limiter.ts';
import { storeInMemory } from '../steps/runner/renderers.ts';
import { renderSpan, type SpliceTools } from '../steps/runner/splice.ts';
import type { PlannedAudio } from './audio-plan.ts';
import { damageIn, refuseDamage } from './damage.ts';
import { OutputMeter } from './levels.ts';

/** Runs `render`, and gives the meter of the list that it makes, which takes the place of the output's mix. */
async function replaced(
  { input, audio, options, report, control: { signal } }: PlannedAudio,
  { output, weights }: OutputMeter,
  render: (sources: (AudioSource | undefined)[], store: SpliceTools['store']) => Promise<EditList>,
): Promise<OutputMeter> {
  const sources: (AudioSource | undefined)[] = Object.assign([], output.sources);
  const list = await render(sources, async (rendering) => {
    const { source, outcome } = await (input.host.store ?? storeInMemory)(sources, rendering, { signal });
    // The export no longer reads the damaged audio itself.
    const warnings = outcome?.warnings ?? [];
    refuseDamage(damageIn(warnings), options, report);
    audio.steps = { ...audio.steps, warnings: [...audio.steps.warnings, ...warnings] };
    return { source: sources.push(source) - 1 };
  });
  return new OutputMeter({ ...output, sources, recipe: { ...output.recipe, list, resample: null } }, weights, {
    signal,
  });
}

/** The same output, with any mixing down and resampling done. */
export async function withMixRendered(job: PlannedAudio, meter: OutputMeter): Promise<OutputMeter> {
  const { list, target, resample } = meter.output.recipe;
  const input = { list, target, resample };
  if (!resample && mixChannels(input) === list.channels) return meter;
  const span = { start: 0, end: mixFrames(input) };
  const setup = { sampleRate: target.sampleRate, span, outputFrames: span.end, isLoop: false };
  return replaced(job, meter, async (sources, store) => {
    const { source } = await store({ ...setup, input, range: span, stages: [] });
    return wholeSource(sources[source]!.track, source);
  });
}

/** Takes an output whose mix is rendered. */
export function limited(
  job: PlannedAudio,
  meter: OutputMeter,
  loops: readonly Loop[],
  settings: LimiterSettings,
): Promise<OutputMeter> {
  const { list, target } = meter.output.recipe;
  return replaced(job, meter, async (sources, store) => {
    const tools = { sources, sampleRate: target.sampleRate, loops, readsAudio: true, store };
    return (await renderSpan(list, wholeSpan(list), [{ step: 'limit', settings }], { settings }, tools)).list;
  });
}
