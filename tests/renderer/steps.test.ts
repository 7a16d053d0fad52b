import { expect, test } from 'vitest';
import { withFlagsAsSteps } from '../../renderer/features/export/chain.ts';
import { readTyped } from '../../renderer/features/steps/typed-values.ts';
import { searchActions } from '../../renderer/services/search-actions.ts';
import { STEPS } from '../../shared/steps/table.ts';
import { convert, written } from '../support/audio.ts';

test('the list finds every step by its label and by its name', () => {
  for (const [name, { label }] of Object.entries(STEPS)) {
    expect(
      searchActions(label)
        .slice(0, 2)
        .map(({ id }) => id),
    ).toContain(`step:${name}`);
    expect(searchActions(name).map(({ id }) => id)).toContain(`step:${name}`);
  }
  expect(searchActions('Normalize')[0].id).toBe('step:normalize');
});

test.each([
  ['highpass', '1,000', 1000],
  ['highpass', '1,5 kHz', 1500],
  ['gain', '−6,5 dB', -6.5],
  ['fade-in', '500 ms', '0.5s'],
  ['fade-in', '4,410', '4410'],
  ['fade-in', '', undefined],
  ['pick-channels', '2 1', [2, 1]],
])('the value of %s can be typed as “%s”', (name, text, value) => {
  expect(readTyped(STEPS[name].params.value, text)).toEqual(value);
});

test.each([
  { delete: [{ start: 100, end: 900 }], trim: { start: 500, end: 7000 }, fadeIn: '400', fadeShape: 's-curve' },
  { pickChannels: [2], silence: [{ end: 300 }], trimSilence: true, silenceMargin: 10, removeDc: true, gain: -3 },
  { crossfade: 200, reverse: true, fadeOut: '0.5s', metadata: 'none', steps: ['invert'] },
  { crossfade: 200, trim: { start: 'loop', end: 'loop' } },
])('a preset’s flags give the same file and report as its chain: %j', async (options) => {
  const samples = Float64Array.from({ length: 16_000 }, (_, at) => 0.1 + 0.4 * Math.sin(at / 9));
  const file = await written({ container: 'wav', channels: 2, sampleRate: 8000 }, samples, {
    loops: [{ start: 2000, end: 6000, mode: 'forward' }],
  });
  expect(await convert(file, withFlagsAsSteps(options))).toEqual(await convert(file, options));
});
