// Each step beside its peers. A row runs on a short and a long file of 24-bit stereo at 48 kHz.
//
// steps: what follows each `--step`. options: other words for `convert`. peers: commands, where IN and OUT are the files.
// seconds: the two lengths, for a slow step. check: gets `analyze --json` of the output and the input, and throws.
// pattern: makes ten seconds of input, in place of the talk. prepare: a command that a peer needs first, which is not timed.
import assert from 'node:assert/strict';
import { clickingSong, clippedSong, hissingSong, hummingSong } from './damaged-songs.ts';

export const ffmpeg = (filters) => `ffmpeg -v error -nostdin -i IN -af ${filters} -c:a pcm_s24le OUT`;
export const sox = (effects) => `sox -V1 IN OUT ${effects}`;

const changesLevel = (output, input) => assert.ok(Math.abs(output.rms - input.rms) > 1e-4);
const peaksAt = (ceiling) => (output) => assert.ok(Math.abs(output.truePeak - ceiling) < 0.1);
const reaches = (lufs) => (output) => assert.ok(Math.abs(output.loudness - lufs) < 0.2 && output.truePeak <= -1);
const shaping = (step, ...peers) => ({ steps: [step], peers, check: changesLevel });
const lasts = (factor) => (output, input) => assert.equal(output.frames, Math.round(input.frames * factor));
const timing = (step, factor, ...peers) => ({ steps: [step], peers, seconds: [10, 120], check: lasts(factor) });

// Two Butterworth sections make 24 dB an octave.
const FFMPEG_HIGHPASS = 'highpass=80:t=q:w=0.5412,highpass=80:t=q:w=1.3066';
const FFMPEG_COMPRESS = 'acompressor=threshold=-24dB:ratio=4:attack=10:release=100';
/** It looks at the samples alone, which is less work than the true peak. */
const FFMPEG_LIMIT = 'alimiter=limit=-18dB:level=false';

export const CHAIN_ROW = {
  steps: ['highpass 80', 'compress -24', 'limit -18'],
  peers: [ffmpeg([FFMPEG_HIGHPASS, FFMPEG_COMPRESS, FFMPEG_LIMIT].join(','))],
  check: peaksAt(-18),
};

export const STEP_ROWS = [
  CHAIN_ROW,
  shaping('highpass 80', sox('highpass 80 0.5412q highpass 80 1.3066q'), ffmpeg(FFMPEG_HIGHPASS)),
  shaping('lowpass 3000 slope=12', sox('lowpass 3000'), ffmpeg('lowpass=3000')),
  shaping('eq 1000 gain=-6', sox('equalizer 1000 1q -6'), ffmpeg('equalizer=1000:t=q:w=1:g=-6')),
  shaping('low-shelf 200 gain=-6', sox('bass -6 200 0.707q'), ffmpeg('lowshelf=f=200:g=-6')),
  shaping('high-shelf 3000 gain=-6', sox('treble -6 3000 0.707q'), ffmpeg('highshelf=f=3000:g=-6')),
  shaping('notch 1000', sox('bandreject 1000 10q'), ffmpeg('bandreject=1000:t=q:w=10')),
  shaping('compress -24', sox('compand 0.01,0.1 6:-24,-24,0,-18'), ffmpeg(FFMPEG_COMPRESS)),
  shaping('gate -30', sox('compand 0.002,0.05 -38,-110,-30,-30,0,0'), ffmpeg('agate=threshold=-30dB:ratio=10')),
  shaping('deess -30', ffmpeg('deesser=i=0.5')),
  { steps: ['limit -18'], peers: [ffmpeg(FFMPEG_LIMIT)], check: peaksAt(-18) },
  shaping('level', ffmpeg('dynaudnorm'), ffmpeg('speechnorm')),
  timing('stretch 1.25', 1.25, sox('tempo -m 0.8'), ffmpeg('atempo=0.8'), ffmpeg('rubberband=tempo=0.8')),
  timing('pitch 3', 1, sox('pitch 300'), ffmpeg('asetrate=57082,aresample=48000,atempo=0.8409')),
  timing('speed 1.06', 1 / 1.06, sox('speed 1.06'), ffmpeg('asetrate=50880,aresample=48000')),
  {
    steps: ['shorten-pauses 0.5s'],
    peers: [
      sox('silence -l 1 0.01 -50d -1 0.5 -50d'),
      ffmpeg('silenceremove=stop_periods=-1:stop_duration=0.5:stop_threshold=-50dB'),
    ],
    check: (output, input) => assert.ok(Math.abs(output.frames / input.frames - 0.89) < 0.02),
  },
  {
    steps: ['overlay in/talk-10.wav gain=-6'],
    peers: [
      'sox -V1 -m -v 1 IN -v 0.5 in/talk-10.wav OUT',
      'ffmpeg -v error -nostdin -i IN -i in/talk-10.wav -filter_complex [1]volume=-6dB[b];[0][b]amix=normalize=0 -c:a pcm_s24le OUT',
    ],
    check: changesLevel,
  },
  {
    steps: ['declip'],
    pattern: clippedSong,
    peers: [ffmpeg('adeclip=m=s')],
    seconds: [10, 60],
    check: (output, input) => assert.ok(output.samplePeak > input.samplePeak + 1),
  },
  { ...shaping('declick', ffmpeg('adeclick=m=s')), pattern: clickingSong },
  {
    steps: ['dehum'],
    pattern: hummingSong,
    peers: [sox([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((multiple) => `bandreject ${50 * multiple} 2h`).join(' '))],
    check: (output, input) => assert.ok(input.hum && output.rms < input.rms - 0.3),
  },
  {
    ...shaping('denoise', sox('noisered in/noise.prof 0.2')),
    pattern: hissingSong,
    prepare: 'sox -V1 IN -n trim 0 1 noiseprof in/noise.prof',
  },
  // No peer comes with a model, so these stand beside it only for scale.
  { ...shaping('denoise-speech', ffmpeg('afftdn'), ffmpeg('anlmdn')), seconds: [10, 60] },
  shaping('attenuate 120 band=200..2000', sox('sinc -t 50 2000-200')),
  {
    options: ['--loudness', '-12'],
    peers: [ffmpeg('loudnorm=I=-12:TP=-1 -ar 48000')],
    seconds: [10, 120],
    check: reaches(-12),
  },
];
