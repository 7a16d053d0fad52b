import { remix } from '../audio/edits/channels.ts';
import { listFrames } from '../model/edit-list.ts';
import { speakersAfter } from '../model/parts/channel-layout.ts';
import { identityMap } from '../model/time-map.ts';
import { defineStep } from './kind.ts';
import { choice } from './params.ts';

export const mixStep = defineStep({
  label: 'Mix channels',
  help: 'mix to mono or stereo by speakers: the centre and the surrounds at -3 dB, and no LFE',
  group: 'Channels',
  params: { value: choice({ label: 'To', choices: ['mono', 'stereo'], default: 'stereo', required: true }) },
  range: 'no',
  channels: 'no',
  edit({ list, metadata }, { value }) {
    const channels = value === 'mono' ? 1 : 2;
    if (channels === list.channels) return null;
    return {
      list: remix(list, speakersAfter(metadata, list.channelOrigins), { channels }),
      timeMap: identityMap(listFrames(list)),
    };
  },
});
