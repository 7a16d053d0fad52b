import type { EditList } from '../model/edit-list.ts';
import type { Metadata } from '../model/metadata.ts';
import { defaultChannelMask, layoutOf, speakersOf } from '../model/parts/channel-layout.ts';
import { emptyProduction, normalizeProduction } from '../model/parts/production.ts';

/** Gives each channel of files that stand side by side the track name and the speaker that it had in its own. */
export function withJoinedTracks(joined: Metadata, files: readonly Metadata[], lists: readonly EditList[]): Metadata {
  const eachChannel = <T>(valueOf: (metadata: Metadata, channel: number, channels: number) => T): T[] =>
    files.flatMap((metadata, index) => {
      const { channels } = lists[index];
      return Array.from({ length: channels }, (_, channel) => valueOf(metadata, channel, channels));
    });
  const tracks = eachChannel(({ production }, channel) => production?.tracks[channel] ?? '');
  const stated = eachChannel((metadata, channel, channels) => speakersOf(metadata, channels)?.[channel] ?? 0);
  // A mono file for the centre states nothing, as that is what mono means. Among others that do, it is the centre.
  const isMono = eachChannel((_metadata, _channel, channels) => channels === 1);
  const hasOneGap = stated.length > 2 && stated.filter((speaker) => speaker === 0).length === 1;
  const isCentreFree = hasOneGap && !stated.includes(defaultChannelMask(1));
  const speakers = stated.map(
    (speaker, index) => speaker || (isCentreFree && isMono[index] ? defaultChannelMask(1) : 0),
  );
  return {
    ...joined,
    production: normalizeProduction({ ...(joined.production ?? emptyProduction()), tracks }),
    ...(layoutOf(speakers) ?? { channelMask: null, speakers: null }),
  };
}
