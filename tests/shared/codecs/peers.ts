// Other programs' codecs, and just enough of each container to reach them without our own readers and writers.
import { readFileSync, writeFileSync } from 'node:fs';
import { MS_ADPCM_COEFFICIENTS } from '../../../shared/codecs/ms-adpcm.ts';
import { codecOf, framesInBytes } from '../../../shared/codecs/table.ts';
import { python, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const AU_NUMBERS = { ulaw: 1, g721: 23, g722: 24, 'g723-24': 25, 'g723-40': 26, alaw: 27 };
const WAV_TAGS = { 'ms-adpcm': 2, 'ima-adpcm': 0x11, gsm610: 0x31 };

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const little16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const little32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const big32 = (...values) => little32(...values).swap32();
const chunk = (id, size, body) => join(id, size(body.length), body, Buffer.alloc(body.length % 2));
const bytesOf = (values) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
const valuesOf = (bytes) => new Int16Array(Uint8Array.from(bytes).buffer);

function wav(format, audio) {
  const { encoding, channels, sampleRate, coefficients = MS_ADPCM_COEFFICIENTS } = format;
  const block = codecOf(format).block(format);
  const extra = [block.frames, ...(encoding === 'ms-adpcm' ? [coefficients.length, ...coefficients.flat()] : [])];
  const fmt = join(
    little16(WAV_TAGS[encoding], channels),
    little32(sampleRate, (sampleRate * block.bytes) / block.frames),
    little16(block.bytes, encoding === 'gsm610' ? 0 : 4, 2 * extra.length, ...extra),
  );
  return chunk('RIFF', little32, join('WAVE', chunk('fmt ', little32, fmt), chunk('data', little32, audio)));
}

function ima4Aifc(format, audio) {
  const rate16000 = Buffer.from('400cfa00000000000000', 'hex');
  const packets = big32(framesInBytes(format, audio.length) / 64);
  const common = join([0, format.channels], packets, [0, 16], rate16000, 'ima4', [0, 0]);
  const chunks = [chunk('FVER', big32, big32(0xa2805140)), chunk('COMM', big32, common)];
  return chunk('FORM', big32, join('AIFC', ...chunks, chunk('SSND', big32, join(big32(0, 0), audio))));
}

function fileOf(format, audio) {
  const { encoding, sampleRate, channels } = format;
  if (encoding === 'ima4') return ['in.aifc', ima4Aifc(format, audio)];
  if (encoding === 'gsm610' && format.blockBytes !== 65) return ['in.gsm', audio];
  if (encoding in WAV_TAGS) return ['in.wav', wav(format, audio)];
  return ['in.au', join('.snd', big32(28, audio.length, AU_NUMBERS[encoding], sampleRate, channels, 0), audio)];
}

function written(format, audio) {
  const [name, bytes] = fileOf(format, audio);
  const path = scratch()(name);
  writeFileSync(path, bytes);
  return path;
}

/** The audio bytes of a healthy file, and a WAV's block size. */
export function audioIn(path) {
  const file = readFileSync(path);
  const magic = file.toString('latin1', 0, 4);
  if (magic === '.snd') return { audio: file.subarray(file.readUInt32BE(4)) };
  if (magic === 'FORM') {
    const at = file.indexOf('SSND') + 8;
    return { audio: file.subarray(at + 8 + file.readUInt32BE(at), at + file.readUInt32BE(at - 4)) };
  }
  const at = file.indexOf('data') + 8;
  const blockBytes = file.readUInt16LE(file.indexOf('fmt ') + 20);
  return { audio: file.subarray(at, at + file.readUInt32LE(at - 4)), blockBytes };
}

const FFMPEG_CODECS = {
  ulaw: ['pcm_mulaw', 'au'],
  alaw: ['pcm_alaw', 'au'],
  ima4: ['adpcm_ima_qt', 'aiff'],
  'ima-adpcm': ['adpcm_ima_wav', 'wav'],
  'ms-adpcm': ['adpcm_ms', 'wav'],
  g722: ['g722', 'au'],
  g721: ['g726le', 'au', '-code_size', '4'],
};

// sndfile-convert has no option for G.721 or G.723, so this calls the library.
const SNDFILE_WRITE = `
import ctypes, ctypes.util, sys
source, target, channels, kind = sys.argv[1:]
library = ctypes.CDLL(ctypes.util.find_library('sndfile'))
library.sf_open.restype = ctypes.c_void_p
info = (ctypes.c_int * 8)(0, 0, 16000, int(channels), int(kind))
file = ctypes.c_void_p(library.sf_open(target.encode(), 0x20, info))
data = open(source, 'rb').read()
assert library.sf_write_short(file, data, ctypes.c_int64(len(data) // 2)) > 0
library.sf_close(file)`;
const SNDFILE_FORMATS = {
  ulaw: 0x30010,
  alaw: 0x30011,
  ima4: 0x20012,
  'ima-adpcm': 0x10012,
  'ms-adpcm': 0x10013,
  gsm610: 0x10020,
  g721: 0x30030,
  'g723-24': 0x30031,
  'g723-40': 0x30032,
};

const AUDIOOP_NAMES = { ulaw: 'ulaw', alaw: 'alaw', 'dvi-adpcm': 'adpcm' };

function audioop(call, input) {
  const invocation = call.includes('adpcm') ? `${call}(data, 2, None)[0]` : `${call}(data, 2)`;
  const script = `import audioop, sys; data = sys.stdin.buffer.read(); sys.stdout.buffer.write(audioop.${invocation})`;
  return run('python3', ['-W', 'ignore', '-c', script], input);
}

/** Each has `decode(format, audio)`, and all but sox `encode(format, values)`, which chooses its own block size. */
export const PEERS = {
  ffmpeg: {
    decode: (format, audio) => valuesOf(run('ffmpeg', ['-i', written(format, audio), '-f', 's16le', '-'])),
    encode({ encoding, channels }, values) {
      const [codec, container, ...options] = FFMPEG_CODECS[encoding];
      const path = scratch()('out');
      const input = ['-f', 's16le', '-ar', '8000', '-ac', `${channels}`, '-i', '-'];
      run('ffmpeg', [...input, '-c:a', codec, ...options, '-f', container, path], bytesOf(values));
      return audioIn(path);
    },
  },
  libsndfile: {
    decode(format, audio) {
      const path = scratch()('out.wav');
      run('sndfile-convert', ['-pcm16', written(format, audio), path]);
      return valuesOf(audioIn(path).audio);
    },
    encode({ encoding, channels }, values) {
      const path = scratch();
      writeFileSync(path('in'), bytesOf(values));
      python(SNDFILE_WRITE, path('in'), path('out'), `${channels}`, `${SNDFILE_FORMATS[encoding]}`);
      return audioIn(path('out'));
    },
  },
  audioop: {
    decode: ({ encoding }, audio) => valuesOf(audioop(`${AUDIOOP_NAMES[encoding]}2lin`, audio)),
    encode: ({ encoding }, values) => ({ audio: audioop(`lin2${AUDIOOP_NAMES[encoding]}`, bytesOf(values)) }),
  },
  sox: {
    decode: (format, audio) =>
      valuesOf(run('sox', ['-c', `${format.channels}`, written(format, audio), '-t', 's16', '-L', '-'])),
  },
};
