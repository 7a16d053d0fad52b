import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { written } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { corpus, has, hasCorpus, hasFile, python, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

describe.runIf(hasCorpus() && has('ffmpeg', 'sox'))('by ffmpeg’s meters, a talk', () => {
  function delivered(target, name, more = []) {
    const at = scratch();
    // Two sentences with a pause between them, over hiss at about -55 dB.
    run('sox', [
      ...['0870', '0880'].map((id) => join(corpus, `speech/reading-${id}.wav`)),
      at('dry.wav'),
      'pad',
      '2@7.1',
    ]);
    run('sox', ['-R', at('dry.wav'), at('talk.wav'), 'synth', 'whitenoise', 'vol', '0.005']);
    run('sox', ['-m', '-v1', at('dry.wav'), '-v1', at('talk.wav'), at('in.wav')]);
    const { status, err } = earmark(['convert', at('in.wav'), at(name), '--for', target, ...more]);
    const log = String(
      spawnSync('ffmpeg', ['-nostdin', '-i', at(name), '-af', 'ebur128=peak=true,volumedetect', '-f', 'null', '-'])
        .stderr,
    );
    const figure = (pattern) => Number([...log.matchAll(pattern)].at(-1)[1]);
    return {
      status,
      err,
      path: at(name),
      loudness: figure(/ I: +(\S+)/g),
      peak: figure(/Peak: +(\S+)/g),
      rms: figure(/mean_volume: (\S+)/g),
    };
  }

  it.each([
    ['podcast', 'a.mp3', -16, 1],
    ['streaming', 'a.opus', -14, 1],
    ['ebu-r128', 'a.wav', -23, 0.2],
  ])('for %s has its loudness and peak', (target, name, lufs, tolerance) => {
    const { status, err, loudness, peak } = delivered(target, name);
    expect(err).toBe('');
    expect(status).toBe(0);
    expect(Math.abs(loudness - lufs)).toBeLessThanOrEqual(tolerance);
    expect(peak).toBeLessThanOrEqual(-1);
  });

  it('for ACX is named as too noisy, and passes once that is mended', () => {
    expect(delivered('acx', 'a.mp3').err).toMatch(/^[^\n]*its noise is -\d+(\.\d)? dB, and must be at most -60 dB\n$/);
    const { status, err, path, rms, peak } = delivered('acx', 'a.mp3', ['--step', 'gate -35']);
    expect(err).toBe('');
    expect(status).toBe(0);
    expect(Math.abs(rms + 20.5)).toBeLessThanOrEqual(2.5);
    expect(peak).toBeLessThanOrEqual(-3);
    expect(
      String(run('ffprobe', ['-v', 'error', '-show_entries', 'stream=bit_rate,sample_rate', '-of', 'csv=p=0', path])),
    ).toBe('44100,192000\n');
  });
});

const MIXER = '/usr/lib/x86_64-linux-gnu/libSDL2_mixer-2.0.so.0';
/** Plays a file without end into SDL's disk driver, until that has written two seconds of mono. */
const PLAY = `
import ctypes, os, sys, time
os.environ.update(SDL_AUDIODRIVER='disk', SDL_DISKAUDIOFILE=sys.argv[2], SDL_DISKAUDIODELAY='2')
mixer = ctypes.CDLL('${MIXER}')
mixer.Mix_LoadMUS.restype = ctypes.c_void_p
assert mixer.Mix_OpenAudioDevice(44100, 0x8010, 1, 1024, None, 0) == 0
assert mixer.Mix_PlayMusic(ctypes.c_void_p(mixer.Mix_LoadMUS(sys.argv[1].encode())), -1) == 0
wanted = os.path.getsize(sys.argv[2]) + 200000
while os.path.getsize(sys.argv[2]) < wanted: time.sleep(0.02)
mixer.Mix_CloseAudio()
`;

it.runIf(hasFile(MIXER) && has('python3')).each(['ogg', 'flac'])(
  'SDL_mixer plays the loop of a file that is made for it as %s',
  async (extension) => {
    const at = scratch();
    // A loud intro and ending, round a softer loop of whole periods.
    const samples = Float64Array.from(
      { length: 30_000 },
      (_, n) => (n < 5000 || n >= 25_000 ? 0.8 : 0.2) * Math.cos((2 * Math.PI * n) / 100),
    );
    writeFileSync(
      at('in.aiff'),
      await written({ container: 'aiff' }, samples, { loops: [{ start: 10_000, end: 20_000, mode: 'forward' }] }),
    );
    expect(earmark(['convert', at('in.aiff'), at(`out.${extension}`), '--for', 'sdl']).status).toBe(0);
    python(PLAY, at(`out.${extension}`), at('played.raw'));
    const played = new Int16Array(new Uint8Array(readFileSync(at('played.raw'))).buffer);
    const start = played.findIndex((sample) => sample !== 0);
    const errors = Array.from({ length: 60_000 }, (_, n) =>
      Math.abs(played[start + 10_000 + n] / 32768 - 0.2 * Math.cos((2 * Math.PI * n) / 100)),
    );
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(extension === 'ogg' ? 0.012 : 0.001);
  },
);
