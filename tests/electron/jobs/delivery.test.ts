import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { checkFiles, describeFile, exportFile, listTable, runBatch } from '../../../electron/index.ts';
import { earmark } from '../../support/command.ts';
import { writeNote } from '../../support/notes.ts';
import { scratch } from '../../support/scratch.ts';

/** 441 Hz repeats every 100 frames. */
const PITCH = 69 + 12 * Math.log2(441 / 440);
const LOOP = { start: 4000, end: 9000, mode: 'forward' };
const missed = async (path, target) =>
  (await checkFiles({ paths: [path], for: target })).files[0].limits.flatMap(({ name, met }) => (met ? [] : name));

async function looped() {
  const at = scratch();
  await writeNote(at('in', 'a.wav'), PITCH, {
    level: 0.02,
    seconds: 0.6,
    loops: [LOOP],
    markers: [{ id: 1, position: 50, length: 0, name: 'Hit' }],
  });
  return at;
}

it('check names each limit that a file misses, and exits with 1', async () => {
  const at = await looped();
  expect(await missed(at('in', 'a.wav'), 'podcast')).toEqual(['format', 'loudness']);
  const { status, out } = earmark(['check', at('in'), '--for', 'ebu-r128']);
  expect(out).toMatch(/MISSED +loudness +-37\.\d LUFS +\(from -23.2 to -22.8 LUFS\)/);
  expect(status).toBe(1);
});

it('a batch for a target takes its container, and the table says what a file is ready for', async () => {
  const at = await looped();
  await runBatch({ input: at('in'), outputFolder: at('out'), options: { for: 'streaming' }, dataFolder: at('data') });
  expect(readdirSync(at('out'))).toEqual(['a.flac']);
  const { rows } = await listTable({ folder: at('out'), columns: ['readyFor'] });
  expect(rows[0].readyFor).toBe('streaming, gzdoom, sdl');
});

it('a level that the user gives stays, and the miss is named with exit status 1', async () => {
  const at = await looped();
  const { status, err } = earmark([
    'convert',
    at('in', 'a.wav'),
    at('b.wav'),
    '--for',
    'ebu-r128',
    '--loudness',
    '-20',
  ]);
  expect(err).toContain('its loudness is -20 LUFS, and must be from -23.2 to -22.8 LUFS');
  expect(status).toBe(1);
});

it('a container that the target does not take is refused', async () => {
  await expect(exportFile({ input: 'a.wav', output: 'b.flac', options: { for: 'acx' } })).rejects.toThrow(
    'takes mp3, and not flac',
  );
});

it('Source gets one cue point, at the start of a loop that ends the file', async () => {
  const at = await looped();
  expect(await missed(at('in', 'a.wav'), 'source')).toEqual(['loop']);
  const { losses } = await exportFile({ input: at('in', 'a.wav'), output: at('b.wav'), options: { for: 'source' } });
  expect(losses.map(({ message }) => message)).toContainEqual(expect.stringContaining('"Hit"'));
  const bytes = readFileSync(at('b.wav'));
  const cue = bytes.indexOf('cue ') + 8;
  expect([bytes.readUInt32LE(cue), bytes.readUInt32LE(cue + 24)]).toEqual([1, LOOP.start]);
  expect((await describeFile({ path: at('b.wav') })).track.frames).toBe(LOOP.end);
  expect(await missed(at('b.wav'), 'source')).toEqual([]);
});

it.each([{}, { trim: { end: 'loop' } }])('Godot gets an exclusive end in smpl, with %j', async (options) => {
  const at = await looped();
  expect(await missed(at('in', 'a.wav'), 'godot')).toEqual(['seam']);
  await exportFile({ input: at('in', 'a.wav'), output: at('b.wav'), options: { ...options, for: 'godot' } });
  const bytes = readFileSync(at('b.wav'));
  expect(bytes.readUInt32LE(bytes.indexOf('smpl') + 8 + 48)).toBe(LOOP.end);
  expect(await missed(at('b.wav'), 'godot')).toEqual([]);
});

it('RPG Maker finds the loop of an Ogg, but not in small letters', async () => {
  const at = await looped();
  const { limits } = await exportFile({ input: at('in', 'a.wav'), output: at('b.ogg'), options: { for: 'rpg-maker' } });
  expect(limits.at(-1)).toMatchObject({ found: '4000..9000', met: true });
  const bytes = readFileSync(at('b.ogg'));
  bytes.write('loopstart', bytes.indexOf('LOOPSTART'));
  writeFileSync(at('c.ogg'), withPageChecksum(bytes));
  expect(await missed(at('c.ogg'), 'rpg-maker')).toEqual(['loop']);
});

/** Mends the checksum of an Ogg's second page. */
function withPageChecksum(bytes) {
  const page = bytes.indexOf('OggS', 4);
  let crc = 0;
  for (const byte of bytes.fill(0, page + 22, page + 26).subarray(page, bytes.indexOf('OggS', page + 4))) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  bytes.writeInt32LE(crc, page + 22);
  return bytes;
}
