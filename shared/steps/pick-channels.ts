import { pickChannels } from '../audio/edits/channels.ts';
import { defineStep } from './kind.ts';
import { channelList } from './params.ts';

export const pickChannelsStep = defineStep({
  label: 'Pick channels',
  help: 'keep these channels in this order, by number or track name: 2,1',
  group: 'Channels',
  params: { value: channelList({ label: 'Channels', default: '1', required: true }) },
  range: 'no',
  channels: 'no',
  edit: ({ list }, { value }) => {
    const keepsAll = value.length === list.channels && value.every((channel, index) => channel === index);
    return keepsAll ? null : pickChannels(list, value);
  },
});
