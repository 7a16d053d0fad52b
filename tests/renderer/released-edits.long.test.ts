// Unsaved edits that releases stored come back whole in a tab, and are saved as the release would have saved them.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFile } from '../../electron/jobs/open.ts';
import { saveFile } from '../../electron/jobs/save.ts';
import { activeDocument } from '../../renderer/document/documents.ts';
import { setTag } from '../../shared/model/edits.ts';
import { samplesOf } from '../support/audio.ts';
import { heardFrames, startEditor } from '../support/editor-without-window.ts';
import { corpus, hasCorpus } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { metadataIn } from '../support/takes.ts';

const released = join(corpus, '../released');
const records = (hasCorpus() ? readdirSync(released) : []).flatMap((release) =>
  ['recovery.json', 'recovery-of-audio.json'].flatMap((name) =>
    existsSync(join(released, release, name)) ? [[release, name]] : [],
  ),
);

test.skipIf(!hasCorpus())('there are records to check', () => expect(records.length).toBeGreaterThan(2));

describe.each(records)('%s/%s', (release, name) => {
  async function recovered(meanwhile?) {
    const at = scratch();
    const record = JSON.parse(readFileSync(join(released, release, name), 'utf8').replaceAll('FOLDER', at()));
    writeFileSync(record.path, readFileSync(join(released, release, 'sampler.aiff')));
    // The file that the edits were made on was not kept. It had the sampler's audio, so that file stands in for it.
    const { ino, size, mtimeMs } = statSync(record.path, { bigint: true });
    const stamp = record.version === 1 ? `${ino}:${size}:${mtimeMs}` : (await describeFile(record)).stamp;
    for (const file of [record, ...(record.sources ?? [])]) file.stamp = stamp;
    mkdirSync(at('data', 'recovery'), { recursive: true });
    writeFileSync(
      at('data', 'recovery', `${createHash('sha256').update(record.path).digest('hex')}.json`),
      JSON.stringify(record),
    );
    await meanwhile?.(record.path);
    const editor = await startEditor(at('data'));
    return { at, editor, path: record.path, stored: JSON.parse(record.draft), document: activeDocument.value };
  }

  test('comes back whole, also after it was stored again in today’s form', async () => {
    const { at, editor, document, stored } = await recovered();
    expect(document.recovery).toBe('restored');
    expect(document.draft).toMatchObject(stored);
    document.undo();
    document.redo();
    await editor.crash();
    await startEditor(at('data'));
    expect(activeDocument.value.draft).toMatchObject(stored);
  });

  test('is heard and saved with its edits', async () => {
    const { editor, document, path, stored } = await recovered();
    const original = Array.from(await samplesOf(readFileSync(path)));
    // The record of audio has a fade in over frames 500 to 900, and lacks frames 1,000 to 2,000.
    const level = (frame) => (frame >= 500 && frame < 900 ? (frame - 500) / 400 : 1);
    const expected = stored.audio
      ? original.map((sample, at) => sample * level(at >> 1)).toSpliced(2000, 2000)
      : original;
    const heard = (await heardFrames(document)).flat();
    expect(heard).toHaveLength(expected.length);
    expect(Math.max(...heard.map((sample, at) => Math.abs(sample - expected[at])))).toBeLessThan(1e-7);
    await editor.save(document);
    const names = ({ markers }) => markers.map((marker) => [marker.position, marker.name]);
    expect(names(await metadataIn(path))).toEqual(names(stored.metadata));
  });

  test('keeps a tag that another program added meanwhile', async () => {
    const { document, stored } = await recovered((path) =>
      saveFile({ path, edits: ({ metadata }) => ({ metadata: setTag(metadata, 'genre', 'Theirs') }) }),
    );
    expect(document.metadata.tags).toEqual({ ...stored.metadata.tags, genre: 'Theirs' });
    expect(document.metadata.markers).toEqual(
      expect.arrayContaining(
        stored.metadata.markers.map(({ position, name }) => expect.objectContaining({ position, name })),
      ),
    );
    expect(document.metadata.loops).toEqual(stored.metadata.loops);
    expect(document.frames).toBe(stored.audio ? 19_000 : 20_000);
  });
});
