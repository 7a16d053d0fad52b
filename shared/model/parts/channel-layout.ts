// Which speaker each channel is for. A speaker is a bit of WAV's mask, and a mask lists its channels in the order of the bits.
import * as z from 'zod/mini';
import { keepsChannels } from '../audio-change.ts';
import { between, type Following, type MetadataPart } from './part.ts';
import type { Metadata } from './values.ts';

const SPEAKER_NAMES = 'L R C LFE Ls Rs Lc Rc Cs Lside Rside T Ltf Ctf Rtf Ltb Ctb Rtb'.split(' ');
const BACK_PAIR = 0x30;
const SIDE_PAIR = 0x600;

type ChannelLayout = Pick<Metadata, 'channelMask' | 'speakers'>;

export const defaultChannelMask = (channels: number): number => (channels === 1 ? 0x4 : channels === 2 ? 0x3 : 0);

/** A mask that says only what the channel count does is left out of the model. */
export function statedChannelMask(mask: number, channels: number): number | null {
  return mask === 0 || mask === defaultChannelMask(channels) ? null : mask;
}

/** A lone pair of surrounds may be stated as the back pair or the side pair. This gives it as the back pair. */
export const withBackSurrounds = (mask: number): number =>
  (mask & (BACK_PAIR | SIDE_PAIR)) === SIDE_PAIR ? mask - SIDE_PAIR + BACK_PAIR : mask;

/** The speaker of each channel, with 0 for one that has none. Null where the file states no layout. */
export function speakersOf({ channelMask, speakers }: ChannelLayout, channels: number): number[] | null {
  if (speakers) return speakers;
  if (channelMask === null) return null;
  const bits = Array.from({ length: 32 }, (_, bit) => 2 ** bit).filter((bit) => channelMask & bit);
  return Array.from({ length: channels }, (_, channel) => bits[channel] ?? 0);
}

/** What channels are taken for where the file states no layout: stereo, 5.0, 5.1 and 7.1. */
const USUAL_MASKS: Record<number, number | undefined> = { 2: 0x3, 5: 0x37, 6: 0x3f, 8: 0x63f };

export const usualSpeakers = (channels: number): number[] | null =>
  speakersOf({ channelMask: USUAL_MASKS[channels] ?? null }, channels);

/** The stated speakers of channels that were picked from a file's. Null if any of them is a mix or another file's. */
export function speakersAfter(layout: ChannelLayout, origins: readonly (number | null)[]): number[] | null {
  const picked = origins.filter((origin) => origin !== null);
  const stated = picked.length === origins.length ? speakersOf(layout, Math.max(...picked) + 1) : null;
  return stated && picked.map((origin) => stated[origin]);
}

/** Speakers as the model holds them: as a mask if they are in its order. Null if two channels share one, or one in between has none. */
export function layoutOf(speakers: readonly number[]): Required<ChannelLayout> | null {
  const used = speakers.slice(0, speakers.findLastIndex(Boolean) + 1);
  if (used.length === 0 || used.includes(0) || new Set(used).size < used.length) return null;
  if (!used.every((speaker, index) => speaker > (used[index - 1] ?? 0)))
    return { channelMask: null, speakers: [...speakers] };
  return {
    channelMask: statedChannelMask(
      used.reduce((mask, speaker) => mask + speaker),
      speakers.length,
    ),
    speakers: null,
  };
}

/** Undefined where the layout stays as it is. */
function followedLayout({ change, before }: Following): Required<ChannelLayout> | null | undefined {
  const old = speakersOf(before, change.before.channels);
  if (!old || keepsChannels(change)) return undefined;
  return layoutOf(change.channelOrigins.map((origin) => old[origin ?? -1] ?? 0));
}

const describeLayout = (speakers: readonly number[]): string =>
  speakers.map((speaker) => SPEAKER_NAMES[Math.log2(speaker)] ?? '-').join(' ');

/** Null where none is stated, for plain mono and stereo, and where `speakers` has the layout. */
export const channelMask: MetadataPart<number | null> = {
  schema: () => z.nullable(between(0, 0xffffffff)),
  default: () => null,
  fields: (mask, metadata, { channels }) =>
    mask === null
      ? []
      : [['layout', `${describeLayout(speakersOf(metadata, channels) ?? [])} (mask 0x${mask.toString(16)})`]],
  retime(mask, following) {
    const layout = followedLayout(following);
    if (layout === null) following.lose('dropped', 'the channel layout no longer applies', true);
    return layout === undefined ? mask : (layout?.channelMask ?? null);
  },
  carried: (mask, standard) =>
    mask !== null && withBackSurrounds(mask) === standard ? [] : [{ what: 'the channel layout', altered: false }],
};

/** The speaker of each channel, where they are not in a mask's order. Otherwise null. */
export const speakers: MetadataPart<number[] | null> = {
  schema: () => z.nullable(z.array(between(0, 0x80000000))),
  default: () => null,
  fields: (value) => (value ? [['layout', describeLayout(value)]] : []),
  retime(value, following) {
    const layout = followedLayout(following);
    return layout === undefined ? value : (layout?.speakers ?? null);
  },
  carried: () => [{ what: 'the channel layout', altered: false }],
};
