// Edits of the channels, and the conversion that lets audio of another rate or channel count join a list.
import { listFrames, type Clip, type EditList, type Route } from '../../model/edit-list.ts';
import { identityMap } from '../../model/time-map.ts';
import { allChannels, changeLayers, checkChannels, overlayClips, type Edited } from './clips.ts';

/** Sends the list's channels (`from`) to new ones (`to`). */
const reroute = (list: EditList, mix: readonly Route[]): Clip[] =>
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

/** Mono goes to every channel. Otherwise channels keep their numbers, and those left over are mixed in by turns. */
function withChannels(list: EditList, channels: number): EditList {
  if (channels === list.channels) return list;
  const sharing = (to: number): number => Math.ceil((list.channels - to) / channels);
  const mix =
    list.channels === 1
      ? allChannels(channels).map((to) => ({ from: 0, to, gain: 1 }))
      : allChannels(list.channels).map((from) => ({ from, to: from % channels, gain: 1 / sharing(from % channels) }));
  return { ...list, clips: reroute(list, mix), channels, channelOrigins: allChannels(channels).map(() => null) };
}

/** Bits of WAV's mask: the speakers on the left, those on the right, and the one for low frequencies. */
const [LEFT_SPEAKERS, RIGHT_SPEAKERS, LFE] = [0x9251, 0x244a2, 0x8];

/**
 * More than two channels as stereo. With `speakers`, it follows ITU-R BS.775: the centre and the surrounds are 3 dB
 * down and the LFE is left out. The gains add up to 1 on each side, so nothing clips.
 */
export function mixedToStereo(list: EditList, speakers: readonly number[] | null): EditList {
  if (!speakers) return withChannels(list, 2);
  const mix = [RIGHT_SPEAKERS, LEFT_SPEAKERS].flatMap((otherSide, to) => {
    const gains = speakers.map((speaker) => (speaker & (otherSide | LFE) ? 0 : speaker === to + 1 ? 1 : Math.SQRT1_2));
    const total = gains.reduce((sum, gain) => sum + gain);
    return gains.flatMap((gain, from) => (gain > 0 ? { from, to, gain: gain / total } : []));
  });
  return { ...list, clips: reroute(list, mix), channels: 2, channelOrigins: [null, null] };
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

/** The same audio at another rate and channel count, ready to become part of another list. */
export const conform = (audio: EditList, format: { sampleRate: number; channels: number }): EditList =>
  withChannels(atRate(audio, format.sampleRate), format.channels);

/** The same audio under other numbers for its sources. */
export const renumberSources = (list: EditList, renumber: (source: number) => number): EditList => ({
  ...list,
  clips: changeLayers(list.clips, (layer) =>
    layer.source === null ? layer : { ...layer, source: renumber(layer.source) },
  ),
});
