import { measurePeak } from '../audio/audio-reader.ts';
import { pickChannels } from '../audio/edits/channels.ts';
import { sliceClips } from '../audio/edits/clips.ts';
import { amplifyWithRamps } from '../audio/edits/levels.ts';
import { gainToPeak, MAX_DITHERED_BITS, plainMix } from '../audio/recipe.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { decibelsOf } from '../model/measurements.ts';
import { RAMP } from './gain.ts';
import { defineStep } from './kind.ts';
import { number } from './params.ts';

export const normalizeStep = defineStep({
  label: 'Normalise',
  help: 'bring the peak to a level',
  group: 'Level',
  params: { value: number({ label: 'Peak', unit: 'dBFS', min: -200, max: 0, default: -1 }), ramp: RAMP },
  measures: true,
  async apply({ list, span, sources, format, control, say }, { value, ramp }) {
    const part = { ...list, clips: sliceClips(list.clips, span.start, span.end) };
    const peak = await measurePeak(
      sources,
      plainMix(span.channels ? pickChannels(part, span.channels).list : part),
      control,
    );
    const gain = gainToPeak(peak, value, { target: format, dither: format.bitsPerSample <= MAX_DITHERED_BITS });
    say(
      peak > 0
        ? `normalising changes the level by ${describeFigure(decibelsOf(gain), 'dB', 2)}`
        : 'there is only silence to normalise',
    );
    return gain === 1 ? null : amplifyWithRamps(list, span, gain, ramp);
  },
});
