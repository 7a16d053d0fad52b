import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { samplesOf } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { hertzOf, writeNote } from '../../support/notes.ts';
import { has, hasFile, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const RATE = 44100;
const KEYS = [...Array(128).keys()];

/** A MIDI file that holds each key for so many half seconds, with one between keys. */
function midi(keys, halves) {
  const events = [...keys.flatMap((key) => [1, 0x90, key, 100, halves, 0x80, key, 0]), 1, 0xff, 0x2f, 0];
  const head = [0, 0, 0, 6, 0, 0, 0, 1, 0, 1];
  return Buffer.from([
    ...Buffer.from('MThd'),
    ...head,
    ...Buffer.from('MTrk'),
    0,
    0,
    events.length >> 8,
    events.length & 255,
    ...events,
  ]);
}

/** The left channel while each key is held, without its attack. */
async function play(at, font, keys, halves) {
  writeFileSync(at('keys.mid'), midi(keys, halves));
  run('fluidsynth', [
    '-niq',
    '-R0',
    '-C0',
    '-r',
    String(RATE),
    '-O',
    'float',
    '-T',
    'wav',
    '-F',
    at('played.wav'),
    font,
    at('keys.mid'),
  ]);
  const samples = await samplesOf(readFileSync(at('played.wav')));
  return keys.map((_, index) => {
    const start = ((index * (halves + 1) + 1) * RATE) / 2;
    return samples.subarray(2 * (start + 2000), 2 * (start + (halves * RATE) / 2 - 500)).filter((_, n) => n % 2 === 0);
  });
}

function centsOff(samples, key) {
  const rises = [];
  for (let n = 1; n < samples.length; n++)
    if (samples[n - 1] < 0 && samples[n] >= 0) rises.push(n - samples[n] / (samples[n] - samples[n - 1]));
  return 1200 * Math.log2((RATE * (rises.length - 1)) / (rises.at(-1) - rises[0]) / hertzOf(key));
}

/** Out of tune, with names that need care, and with loops that click until the command mends them. */
async function made(format) {
  const at = scratch();
  for (const [name, pitch] of [
    ['R&B a=b C2', 36.3],
    ['R&B take 7', 57.75],
    ['R&B 084', 84.1],
  ]) {
    const period = RATE / hertzOf(pitch);
    const loops = [
      { start: 10_000, end: 10_000 + Math.round(period * Math.round(20_000 / period)) + 1, mode: 'forward' },
    ];
    await writeNote(at('notes', `${name}.wav`), pitch, {
      seconds: 1,
      loops,
      channels: pitch > 80 ? 2 : 1,
      encoding: 'pcm24',
    });
  }
  const { status, err } = earmark(['instrument', at('notes'), at(`my kit.${format}`), '--crossfade', '0.1s']);
  expect(err).toBe('');
  expect(status).toBe(0);
  return at;
}

async function expectInTune(at, font) {
  const played = await play(at, font, KEYS, 1);
  expect(KEYS.filter((key) => !(Math.abs(centsOff(played[key], key)) < 10))).toEqual([]);
}

it.runIf(has('fluidsynth'))(
  'fluidsynth plays every key in tune, and holds a note for ten seconds with no click',
  async () => {
    const at = await made('sf2');
    await expectInTune(at, at('my kit.sf2'));
    const keys = [30, 60, 90];
    for (const [index, samples] of (await play(at, at('my kit.sf2'), keys, 20)).entries()) {
      // A sine's next sample follows from the two before it, and a click does not.
      const twice = 2 * Math.cos((2 * Math.PI * hertzOf(keys[index])) / RATE);
      const errors = samples.slice(2).map((sample, n) => Math.abs(sample - twice * samples[n + 1] + samples[n]));
      const peak = samples.slice(-RATE).reduce((a, b) => Math.max(a, b));
      expect(peak).toBeGreaterThan(0.01);
      expect(errors.reduce((a, b) => Math.max(a, b)) / peak).toBeLessThan(0.002);
    }
  },
);

it.runIf(has('fluidsynth') && hasFile('/usr/bin/polyphone'))(
  'polyphone opens the SFZ, and what it makes of it plays in tune',
  async () => {
    const at = await made('sfz');
    const env = { ...process.env, QT_QPA_PLATFORM: 'offscreen', HOME: at() };
    spawnSync('polyphone', ['-1', '-i', at('my kit.sfz'), '-d', at(), '-o', 'theirs'], { env, timeout: 60_000 });
    expect(existsSync(at('theirs.sf2'))).toBe(true);
    await expectInTune(at, at('theirs.sf2'));
    const { files } = earmark(['instrument', at('theirs.sf2'), at('back'), '--json']).json();
    const roots = files.map(({ output }) => earmark(['info', output, '--json']).json().instrument.rootNote);
    expect(roots.sort()).toEqual([36, 58, 84]);
  },
);
