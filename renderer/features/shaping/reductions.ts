// Gain reduction, read from the audio itself: what a preview plays, beside what went into it.

export const SLOTS_A_SECOND = 50;

/** The peak of a slot. With `highs` it is that of the fourth differences, which leave out nearly all of a voice but its hiss. */
function peakOf(
  samples: Float32Array,
  start: number,
  end: number,
  channels: number,
  channel: number,
  highs: boolean,
): number {
  let peak = 0;
  for (let at = (highs ? start + 4 : start) * channels + channel; at < end * channels; at += channels) {
    const value = highs
      ? samples[at] +
        samples[at - 4 * channels] -
        4 * (samples[at - channels] + samples[at - 3 * channels]) +
        6 * samples[at - 2 * channels]
      : samples[at];
    if (Math.abs(value) > peak) peak = Math.abs(value);
  }
  return peak;
}

export interface Comparison {
  channels: number;
  /** The channels that the step works on. */
  chosen: readonly number[];
  slotFrames: number;
  /** The step's own fixed gain, in decibels. */
  gain: number;
  /** Whether it reduces only the highs. */
  highs: boolean;
}

/** In decibels, for each slot. Silence has none. */
export function reductionsOf(
  dry: Float32Array,
  wet: Float32Array,
  { channels, chosen, slotFrames, gain, highs }: Comparison,
): number[] {
  const frames = Math.min(dry.length, wet.length) / channels;
  return Array.from({ length: Math.ceil(frames / slotFrames) }, (_, slot) => {
    const [start, end] = [slot * slotFrames, Math.min(frames, (slot + 1) * slotFrames)];
    const [before, after] = [dry, wet].map((samples) =>
      Math.max(...chosen.map((channel) => peakOf(samples, start, end, channels, channel, highs))),
    );
    return before > 0 ? Math.max(0, gain + 20 * Math.log10(before / (after || Number.MIN_VALUE))) : 0;
  });
}
