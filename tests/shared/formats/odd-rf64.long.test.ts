import { statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeFile, saveFile, setTag } from '../../../electron/index.ts';
import { converted, written } from '../../support/audio.ts';
import { has, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { data, fmt, riffChunk, wav } from '../../support/spec-bytes.ts';

test.runIf(has('sndfile-info', 'ffprobe')).each([1001, 1_100_001, 1_100_003])(
  'libsndfile and ffmpeg see the tags behind %i bytes of audio in an RF64',
  async (frames) => {
    const path = scratch()('odd.rf64');
    const seen = () =>
      [run('sndfile-info', [path]), run('ffprobe', ['-v', 'error', '-show_format', path])].map(
        (out) => /(INAM : |title=)(.*)/.exec(out)?.[2],
      );
    for (const tags of [{}, { title: 'First' }]) {
      writeFileSync(
        path,
        await written({ container: 'rf64', encoding: 'pcm8', frames }, new Int8Array(frames), { tags }),
      );
      expect(seen()).toEqual([tags.title, tags.title]);
      const { ino } = statSync(path);
      for (const title of ['A long title '.repeat(9).trim(), 'Two', 'Three', 'Four']) {
        await saveFile({ path, edits: ({ metadata }) => ({ metadata: setTag(metadata, 'title', title) }) });
        expect(seen()).toEqual([title, title]);
      }
      expect(await describeFile({ path })).toMatchObject({ track: { frames }, warnings: [] });
      if (frames > 1e6) expect(statSync(path).ino).toBe(ino);
    }
  },
);

test.runIf(has('sndfile-info')).each(['inst', 'acme', 'bext', 'iXML', 'cart'])(
  'libsndfile finds the frames and the tags of an RF64 behind a %s chunk of odd size',
  async (id) => {
    const path = scratch()('odd.rf64');
    const body = { inst: Buffer.of(60, 0, 0, 0, 127, 1, 127), iXML: '<BWFXML/>' }[id] ?? Buffer.alloc(2049);
    const source = wav(fmt(), riffChunk(id, body), riffChunk('LIST', 'INFO', riffChunk('INAM', 'Odd\0')), data());
    for (const file of [source, await converted(source, { to: 'aiff' })]) {
      const once = await converted(file, { to: 'rf64' });
      writeFileSync(path, once);
      expect(String(run('sndfile-info', [path]))).toMatch(/INAM : Odd[^]*^Frames +: 1000$/m);
      expect((await converted(await converted(once, { to: 'wav' }), { to: 'rf64' })).length).toBe(once.length);
    }
  },
);
