import { amplifyWithRamps } from '../audio/edits/levels.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { LOUDNESS_LIMITS } from '../model/export-options.ts';
import { factorOf } from '../model/measurements.ts';
import { speakersOf } from '../model/parts/channel-layout.ts';
import { CEILING, describeDecibels, reducing } from './dynamics.ts';
import { RAMP } from './gain.ts';
import { defineStep } from './kind.ts';
import { number, toggle } from './params.ts';

export const loudnessStep = defineStep({
  label: 'Loudness',
  help: 'bring the loudness to a level, and limit the peaks if that takes it',
  group: 'Level',
  params: {
    value: number({
      label: 'Loudness',
      unit: 'LUFS',
      min: LOUDNESS_LIMITS[0],
      max: LOUDNESS_LIMITS[1],
      default: -16,
      required: true,
    }),
    ceiling: CEILING,
    limit: toggle({ label: 'Limit the peaks', default: true }),
    ramp: RAMP,
  },
  measures: true,
  async apply(context, { value: lufs, ceiling, limit, ramp }) {
    const { list, span, metadata, format, preview, control, report, say } = context;
    const [{ channelWeights }, { measureSpan }, { findLoudnessGain, programmeOf, describeMiss, NO_LOUDNESS }] =
      await Promise.all([
        import('../audio/analysis/levels/channel-weights.ts'),
        import('../processing/shaping/measuring.ts'),
        import('../processing/shaping/loudness-gain.ts'),
      ]);
    const stated = speakersOf(metadata, format.channels);
    const all = channelWeights(list.channels, stated && list.channelOrigins.map((origin) => stated[origin ?? -1] ?? 0));
    const measuring = { weights: span.channels?.map((channel) => all[channel]) ?? all, samples: preview };
    const sound = await context.sound();
    const goal = { lufs, ceiling, limits: limit };
    const found = await findLoudnessGain(
      programmeOf(await measureSpan(sound, span, measuring, control)),
      goal,
      async (limiter) => (await measureSpan(sound, span, { ...measuring, limiter }, control)).powers,
      'limit=no',
    );
    if (!found) {
      report.add('changed', NO_LOUDNESS);
      return null;
    }
    const { gain, limiting, reached } = found;
    say(`a gain of ${describeDecibels(gain)} brings the loudness to ${describeFigure(reached, 'LUFS')}`);
    if (limiting > 0) return context.render(list, span, 'limit', reducing(context, 'limiter', { ceiling, gain }));
    const miss = describeMiss(reached, goal);
    if (miss) report.add('changed', miss);
    return amplifyWithRamps(list, span, factorOf(gain), ramp);
  },
});
