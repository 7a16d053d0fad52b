import { MAX_BLOCK_FRAMES, type ProcessorSetup, type StreamProcessor } from '../processor.ts';
import { decayFrames, sectionsOf, type Filter, type Section } from './filter-design.ts';
import { createWorkspace } from './kernels.ts';

/** The ringing from a fresh start is then 170 dB down. */
const SETTLING_DECAYS = 20;
const MIN_WARM_UP = 64;
const UNCHANGED: Section = [1, 0, 0, 0, 0];
const STATE_DOUBLES = 8;

export function createFilter(filter: Filter, { channels, sampleRate }: ProcessorSetup): StreamProcessor {
  const sections = sectionsOf(filter, sampleRate);
  const workspace = createWorkspace();
  const passes: { channel: number; sections: number; state: number }[] = [];
  for (let index = 0; index < sections.length; index += 2) {
    const stored = workspace.store(Float64Array.of(...sections[index], ...(sections[index + 1] ?? UNCHANGED)));
    for (let channel = 0; channel < channels; channel += 2)
      passes.push({ channel, sections: stored, state: workspace.allocate(STATE_DOUBLES * 8) });
  }
  const address = workspace.allocate(MAX_BLOCK_FRAMES * channels * 8);
  return {
    warmUp: MIN_WARM_UP + Math.ceil(SETTLING_DECAYS * decayFrames(sections)),
    latency: 0,
    reset() {
      for (const { state } of passes) workspace.doubles(state, STATE_DOUBLES).fill(0);
    },
    process(block) {
      const samples = workspace.doubles(address, block.length);
      const frames = block.length / channels;
      samples.set(block);
      for (const { channel, sections, state } of passes)
        workspace.kernels.filterPair(
          address + channel * 8,
          frames,
          channels * 8,
          channel + 1 < channels,
          sections,
          state,
        );
      block.set(samples);
    },
  };
}
