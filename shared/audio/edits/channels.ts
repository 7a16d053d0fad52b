// Edits of the channels, and the conversion that lets audio of another rate or channel count join a list.
import { listFrames, type Clip, type EditList, type Route } from '../../model/edit-list.ts';
import { identityMap } from '../../model/time-map.ts';
import { allChannels, changeLayers, checkChannels, overlayClips, type Edited } from './clips.ts';
import { mixRoutes, type ChannelSet } from './speaker-mix.ts';

/** Sends the list's channels (`from`) to new ones (`to`). */
export const reroute = (list: EditList, mix: readonly Route[]): Clip[] =>
  changeLayers(list.clips, (layer) => ({
    ...layer,
    routes: mix.flatMap((next) =>
      layer.routes
        .filter(({ to }) => to === next.from)
        .map(({ from, gain }) => ({ from, to: next.to, gain: gain * next.gain })),
    ),
  }));

/** Keeps these channels, in this order. One may be named twice; `[1, 0]` swaps left and right. */
export function pickChannels(list: EditList, channels: readonly number[]): Edited {
  checkChannels(list, channels);
  const clips = reroute(
    list,
    channels.map((from, to) => ({ from, to, gain: 1 })),
  );
  const channelOrigins = channels.map((channel) => list.channelOrigins[channel] ?? null);
  return {
    list: { ...list, clips, channels: channels.length, channelOrigins },
    timeMap: identityMap(listFrames(list)),
  };
}

/** Adds the channels of other audio after the list's own, at its rate. The shorter of the two ends in silence. */
export function addChannels(list: EditList, audio: EditList): Edited {
  const mix = allChannels(audio.channels).map((from) => ({ from, to: list.channels + from, gain: 1 }));
  const edited = {
    ...list,
    clips: overlayClips(list.clips, reroute(atRate(audio, list.sampleRate), mix)),
    channels: list.channels + audio.channels,
    channelOrigins: [...list.channelOrigins, ...mix.map(() => null)],
  };
  return { list: edited, timeMap: { ...identityMap(listFrames(list)), frames: listFrames(edited) } };
}

/** The same audio on other channels, mixed by their speakers where those are known. `speakers` are the list's own. */
export function remix(list: EditList, speakers: ChannelSet['speakers'], target: ChannelSet): EditList {
  const { channels } = target;
  const mix = mixRoutes({ channels: list.channels, speakers }, target);
  const isSame =
    channels === list.channels &&
    mix.length === channels &&
    mix.every(({ from, to, gain }) => from === to && gain === 1);
  return isSame
    ? list
    : { ...list, clips: reroute(list, mix), channels, channelOrigins: allChannels(channels).map(() => null) };
}

/** Each layer is resampled from its source, so audio that returns to its own rate is exact again. */
function atRate(list: EditList, sampleRate: number): EditList {
  if (sampleRate === list.sampleRate) return list;
  const scaled = (frames: number): number => (frames * sampleRate) / list.sampleRate;
  let end = 0;
  const clips = list.clips.map((clip): Clip => {
    const start = end;
    end += clip.frames;
    const layers = clip.layers.map((layer) => ({
      ...layer,
      start: Math.round(scaled(layer.start)),
      fades: layer.fades.map((fade) => ({ ...fade, start: scaled(fade.start), length: scaled(fade.length) })),
    }));
    return { frames: Math.round(scaled(end)) - Math.round(scaled(start)), layers, origin: null };
  });
  return { ...list, sampleRate, clips: clips.filter(({ frames }) => frames > 0) };
}

/** The same audio at another rate and channel count, ready to become part of another list. Mix it first, if its speakers are stated. */
export const conform = (audio: EditList, format: { sampleRate: number; channels: number }): EditList =>
  remix(atRate(audio, format.sampleRate), null, { channels: format.channels });

/** The same audio under other numbers for its sources. */
export const renumberSources = (list: EditList, renumber: (source: number) => number): EditList => ({
  ...list,
  clips: changeLayers(list.clips, (layer) =>
    layer.source === null ? layer : { ...layer, source: renumber(layer.source) },
  ),
});
