import { usualSpeakers } from '../../../model/parts/channel-layout.ts';

// Speakers are WAV's mask bits.
const LFE = 0x8;
const BACK_PAIR = 0x30;
const SIDE_PAIR = 0x600;
const SURROUND_WEIGHT = 1.41;

/**
 * How much each channel's power counts toward loudness, by ITU-R BS.1770. The surround pair is the side pair, or the
 * back pair where there is no other. `stated` is from `speakersOf`.
 */
export function channelWeights(channels: number, stated: readonly number[] | null): number[] {
  const speakers = stated ?? usualSpeakers(channels) ?? [];
  const surround = speakers.some((speaker) => speaker & SIDE_PAIR) ? SIDE_PAIR : BACK_PAIR;
  return Array.from({ length: channels }, (_, channel) =>
    speakers[channel] === LFE ? 0 : speakers[channel] & surround ? SURROUND_WEIGHT : 1,
  );
}
