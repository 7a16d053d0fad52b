import { describeDecibels } from './dynamics.ts';
import { defineStep } from './kind.ts';
import { number } from './params.ts';

export const levelStep = defineStep({
  label: 'Leveller',
  help: 'even out louder and quieter voices, without lifting the pauses',
  group: 'Dynamics',
  params: { value: number({ label: 'Most gain', unit: 'dB', min: 0, max: 30, default: 12 }) },
  measures: true,
  processor: async () => (await import('../processing/shaping/leveller.ts')).createLeveller,
  async process(context, { value }) {
    const { span, preview, control, say } = context;
    const [{ measureSpan }, { levelCurve, planLevelling }] = await Promise.all([
      import('../processing/shaping/measuring.ts'),
      import('../processing/shaping/level-curve.ts'),
    ]);
    const sound = await context.sound();
    const weights = Array<number>(sound.channels).fill(1);
    const { powers } = await measureSpan(sound, span, { weights, truePeak: false, samples: preview }, control);
    const levelling = planLevelling(powers, value);
    if (!levelling) {
      say('the leveller finds nothing to level: audio that is silent or shorter than 0.4 s has no loudness');
      return null;
    }
    return {
      settings: { ...levelling, curve: preview ? undefined : levelCurve(powers, levelling) },
      history: 'leveller',
      onFigures: ({ maxima: { lift, reduction } }) =>
        say(
          `the leveller lifts by up to ${describeDecibels(lift)}, and lowers by up to ${describeDecibels(reduction)}`,
        ),
    };
  },
});
