import { copyFileSync, chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { corpus, hasCorpus } from '../support/outside.ts';
import { test } from './editor.ts';
import { doTheMainJob } from './main-job.ts';
import { makeFile, marker, RATE, tone } from './recordings.ts';

test('an AIFF is marked, saved, saved as WAV and AU, and its folder exported', async ({ start, at }) => {
  const source = await makeFile(at('library', 'tone.aif'), {}, tone(2 * RATE), { markers: [marker(1, 80000, 'Old')] });
  await doTheMainJob(start, at, source);
});

test('the same works on a file that Logic wrote', async ({ start, at }) => {
  test.skip(!hasCorpus(), 'needs the corpus');
  mkdirSync(at('library'));
  copyFileSync(join(corpus, 'apps', 'ring.aif'), at('library', 'ring.aif'));
  chmodSync(at('library', 'ring.aif'), 0o644);
  await doTheMainJob(start, at, at('library', 'ring.aif'));
});
