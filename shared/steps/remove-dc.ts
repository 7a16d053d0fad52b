import { allChannels } from '../audio/edits/clips.ts';
import { removeOffsets } from '../audio/edits/levels.ts';
import { defineStep } from './kind.ts';

export const removeDcStep = defineStep({
  label: 'Remove DC offset',
  help: 'take each channel’s mean from its samples',
  group: 'Level',
  params: {},
  measures: true,
  async apply({ list, span, analyse }) {
    const { dcOffset } = await analyse({ dcOffset: {} });
    const offsets = allChannels(list.channels).map(
      (channel) => dcOffset[span.channels?.indexOf(channel) ?? channel] ?? 0,
    );
    return offsets.some((offset) => offset !== 0) ? removeOffsets(list, span, offsets) : null;
  },
});
