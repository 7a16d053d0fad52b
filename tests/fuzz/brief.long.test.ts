import { expect, test } from 'vitest';
import { fuzzCase, fuzzTargets } from './cases.ts';

test.each(Object.entries(await fuzzTargets()))(
  'mutations of %s give a result or one of our errors',
  async (name, target) => {
    // Each case of a lossy format starts a decoder, which takes as long as ten other cases.
    const count = /^(MP3|Ogg)$/.test(name) ? 150 : 1500;
    for (let number = 0; number < count; number++)
      await expect(fuzzCase(target, number).run(), `case ${number}`).resolves.toBeUndefined();
  },
);
