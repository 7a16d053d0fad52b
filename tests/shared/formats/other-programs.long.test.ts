import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { canWrite, CONTAINER_TABLE } from '../../../shared/formats/capabilities.ts';
import { LOSSLESS_CONTAINERS, Reader } from '../../../shared/index.ts';
import { converted, open, samplesOf, sine, written } from '../../support/audio.ts';
import { corpus, corpusFiles, has, hasCorpus, hasPythonAudio, python, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const doubles = (raw) => new Float64Array(new Uint8Array(raw).buffer);

const FFMPEG_CODECS = {
  pcm8: 'pcm_s8',
  pcm16: 'pcm_s16',
  pcm24: 'pcm_s24',
  pcm32: 'pcm_s32',
  float32: 'pcm_f32',
  float64: 'pcm_f64',
  ulaw: 'pcm_mulaw',
  alaw: 'pcm_alaw',
  ima4: 'adpcm_ima_qt',
  g722: 'g722',
};

const ffmpeg = {
  decode: (path) => doubles(run('ffmpeg', ['-v', 'error', '-i', path, '-f', 'f64le', '-'])),
  encode(source, path, container, encoding) {
    const isWav = CONTAINER_TABLE[container].family === 'wav';
    const codec =
      isWav && encoding === 'pcm8'
        ? 'pcm_u8'
        : FFMPEG_CODECS[encoding].replace(/(16|24|32|64)$/, isWav ? '$1le' : '$1be');
    const muxer = isWav
      ? ['wav', '-rf64', container === 'rf64' ? 'always' : 'never']
      : [container === 'au' ? 'au' : 'aiff'];
    run('ffmpeg', ['-v', 'error', '-i', source, '-c:a', codec, '-f', ...muxer, path]);
  },
};

const libsndfile = {
  decode(path) {
    run('sndfile-convert', ['-pcm16', '-endian=little', path, `${path}.raw`]);
    return Float64Array.from(
      new Int16Array(new Uint8Array(readFileSync(`${path}.raw`)).buffer),
      (sample) => sample / 32768,
    );
  },
  // libsndfile writes neither ADPCM in RF64 nor, from its command line, G.72x; the codecs' own tests cover those bytes.
  encode: (source, path, container, encoding) =>
    container === 'wav' && run('sndfile-convert', [`-${encoding}`, source, path]),
};

const aifc = {
  decode(path) {
    const raw = python(
      'import aifc,sys; f=aifc.open(sys.argv[1]); sys.stdout.buffer.write(f.readframes(f.getnframes()))',
      path,
    );
    return Float64Array.from(new Int16Array(new Uint8Array(raw).buffer), (sample) => sample / 32768);
  },
  encode: (source, path) =>
    python(
      "import aifc,wave,sys; w=wave.open(sys.argv[1]); f=aifc.open(sys.argv[2],'wb'); f.setparams(w.getparams()[:4]+(b'G722',b'')); f.writeframes(w.readframes(99999)); f.close()",
      source,
      path,
    ),
};

const sox = { decode: (path) => doubles(run('sox', ['-t', 'wav', path, '-t', 'f64', '-L', '-'])), encode: () => false };

/** The program that the Toisto values agree with. */
function peerFor(container, encoding) {
  if (encoding === 'dvi-adpcm') return aifc;
  if (encoding in FFMPEG_CODECS) return ffmpeg;
  return container === 'rf64' ? sox : libsndfile;
}

// flac.long.test.ts has FLAC.
const cases = LOSSLESS_CONTAINERS.filter((container) => container !== 'flac').flatMap((container) =>
  CONTAINER_TABLE[container].encodings.flatMap((encoding) =>
    [1, 2]
      .filter((channels) => canWrite(container, encoding, channels))
      .map((channels) => [container, encoding, channels]),
  ),
);

describe.skipIf(!has('ffmpeg', 'sndfile-convert', 'sox') || !hasPythonAudio())('another program', () => {
  test.each(cases)('agrees with us on %s in %s with %i channels, both ways', async (container, encoding, channels) => {
    const path = scratch();
    const peer = peerFor(container, encoding);
    const [ours, theirs] = ['ours', 'theirs'].map((name) =>
      path(`${name}.${CONTAINER_TABLE[container].extensions[0]}`),
    );
    const params = { channels, sampleRate: encoding === 'g722' ? 16000 : 44100 };
    const signal = sine(4800, channels);
    const agree = async (file) => {
      const [own, other] = [await samplesOf(readFileSync(file)), peer.decode(file)];
      expect(own.length).toBeGreaterThanOrEqual(signal.length);
      // Some programs play the padding of the last block.
      const { blockFrames = 1 } = (await open(readFileSync(file))).track.format;
      expect(other.length - own.length).toBeLessThan(blockFrames * channels);
      expect(own.findIndex((sample, index) => sample !== other[index])).toBe(-1);
    };
    writeFileSync(
      ours,
      await written({ ...params, container, encoding }, signal, {
        markers: [{ id: 1, position: 9, length: 9, name: 'odd' }],
      }),
    );
    await agree(ours);

    writeFileSync(path('source.wav'), await written({ ...params, container: 'wav' }, signal));
    if (peer.encode(path('source.wav'), theirs, container, encoding) === false) return;
    expect((await Reader.open(readFileSync(theirs))).params).toMatchObject({ ...params, encoding });
    await agree(theirs);
  });

  test.each(['aiff', 'au', 'wav'])('writes a %s to a pipe, and we read all of it', async (type) => {
    const pcm = Buffer.from(Int16Array.from(sine(3000), (sample) => sample * 32768).buffer);
    const files = [
      run('sox', ['-V0', '-t', 's16', '-r', '8000', '-c', '1', '-', '-t', type, '-'], pcm),
      run('ffmpeg', ['-v', 'error', '-f', 's16le', '-i', '-', '-f', type, '-'], pcm),
    ];
    for (const file of files) expect(pcm.equals(await (await Reader.open(file)).readBytes())).toBe(true);
  });
});

describe.skipIf(!has('sox', 'sndfile-info') || !hasCorpus())("real programs' files, converted", () => {
  const names = corpusFiles('apps').filter((name) => !/ableton|mpeg/.test(name));

  test.each(names.flatMap((name) => ['aiff', 'au', 'wav'].map((to) => [name, to])))(
    '%s as %s opens in sox and libsndfile',
    async (name, to) => {
      const path = scratch()(`copy.${to}`);
      const file = await converted(readFileSync(join(corpus, name)), { to, encoding: 'pcm24' });
      writeFileSync(path, file);
      const { frames } = (await open(file)).track;
      expect(String(run('sox', ['--info', '-s', path])).trim()).toBe(String(frames));
      expect(String(run('sndfile-info', [path]))).toMatch(new RegExp(`^Frames +: ${frames}$`, 'm'));
    },
  );
});
