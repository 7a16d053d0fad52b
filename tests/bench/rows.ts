// What the benchmark runs. In a peer's command, IN and OUT stand for the files.

const LONG_24 = { rate: 48000, bits: 24, seconds: 30 * 60, files: 1 };
const LONG_16 = { rate: 44100, bits: 16, seconds: 50 * 60, files: 1 };
const SHORT = { rate: 44100, bits: 16, seconds: 1, files: 1000, numbered: true, uneven: true };

const ffmpeg = (options) => `ffmpeg -v error -nostdin -i IN ${options} OUT`;
const plainPeers = (bits) => [
  'sox IN OUT',
  ffmpeg(`-c:a pcm_s${bits}le`),
  'sndfile-convert IN OUT',
  'sfconvert IN OUT format wave',
];

const swap = { name: '30 min, 24-bit stereo, 48 kHz, AIFF to WAV', input: LONG_24, goal: 0.55, peers: plainPeers(24) };
// sndfile-convert and sfconvert neither dither nor resample.
const dither = {
  name: 'the first file to 16 bits with dither',
  input: LONG_24,
  output: { bits: 16 },
  options: ['--encoding', 'pcm16'],
  goal: 0.6,
  peers: ['sox IN -b 16 OUT dither', ffmpeg('-af aresample=osf=s16:dither_method=triangular -c:a pcm_s16le')],
};
const resample = {
  name: 'the first file to 44.1 kHz',
  input: LONG_24,
  output: { rate: 44100 },
  options: ['--rate', '44100'],
  goal: 1,
  peers: ['sox IN OUT rate 44100', ffmpeg('-af aresample=44100:resampler=soxr -c:a pcm_s24le')],
};
const edit = {
  name: 'a delete and two fades on the first file',
  input: LONG_24,
  output: { seconds: LONG_24.seconds - 60, fadeSeconds: 5 },
  options: ['--delete', '600s..660s', '--fade-in', '5s', '--fade-out', '5s'],
  goal: 0.3,
  peers: [`sox IN OUT trim 0 =600 =660 fade t 5 ${LONG_24.seconds - 60} 5`],
};
// ffmpeg takes some thirty times as long to start as the others do, which would add a minute and change no ratio.
const batchPeers = plainPeers(16).filter((command) => !command.startsWith('ffmpeg'));
const batch = { name: '1,000 one-second files of different lengths', input: SHORT, goal: 0.4, peers: batchPeers };

export const ROWS = [
  swap,
  { name: '50 min, 16-bit stereo, 44.1 kHz, AIFF to WAV', input: LONG_16, goal: 0.45, peers: plainPeers(16) },
  dither,
  resample,
  edit,
  batch,
];

/** Each runs as it stands, and with ten times as much of what it `grows`. Two hours nearly fill an AIFF. */
export const GROWTH = [
  { ...swap, name: '12 min and 2 h, 24-bit, AIFF to WAV', input: { ...LONG_24, seconds: 720 }, grows: 'seconds' },
  { ...resample, name: '12 min and 2 h, to 44.1 kHz', input: { ...LONG_24, seconds: 720 }, grows: 'seconds' },
  { ...batch, name: '1,000 and 10,000 one-second files', grows: 'files' },
];

export const EDITS = ['aiff', 'wav', 'au'].map((extension) => ({
  name: `adding a marker, ${extension.toUpperCase()}`,
  extension,
  inputs: [1, 10_000].map((seconds) => ({ rate: 50_000, bits: 16, seconds, files: 1 })),
}));
