// Finds the processors that a rendering names.
import { mixChannels } from '../../audio/recipe.ts';
import type { AudioSource, AudioSources } from '../../audio/sources.ts';
import { demand } from '../../errors.ts';
import { Renderer, type Rendering } from '../../processing/rendering.ts';
import { lazySource, renderInMemory, type RenderStore } from '../../processing/stores.ts';
import { kindOf } from '../table.ts';

export async function openRenderer(rendering: Rendering, isPreview = false): Promise<Renderer> {
  const { sampleRate, span, outputFrames, isLoop } = rendering;
  const setup = { sampleRate, channels: mixChannels(rendering.input), span, outputFrames, isLoop };
  const processors = rendering.stages.map(async ({ step, settings }) => {
    const kind = kindOf(step);
    demand('processor' in kind && kind.processor !== undefined, `the step ${step} renders nothing`);
    return (await kind.processor())(settings, setup);
  });
  return new Renderer(rendering, await Promise.all(processors), isPreview);
}

/** A source that renders only what is read of it. `sources` must stay readable for as long. */
export const previewSource = (sources: AudioSources, rendering: Rendering): AudioSource =>
  lazySource(() => openRenderer(rendering, true), sources, rendering);

export const storeInMemory: RenderStore = async (sources, rendering, control) =>
  renderInMemory(await openRenderer(rendering), sources, rendering, control);
