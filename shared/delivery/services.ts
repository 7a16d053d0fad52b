// What podcast directories, streaming services, ACX and broadcasters ask of a file.
import { readHeader } from '../codecs/mp3/header.ts';
import type { AudioDocument } from '../formats/document.ts';
import { readBytes } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import type { ExportOptions } from '../model/export.ts';
import type { Step } from '../model/step.ts';
import type { LimitCheck } from '../model/targets.ts';
import { SOUND_DB, type Figures } from './figures.ts';
import { oneOf, within, type Checked, type DeliveryTarget } from './target.ts';

const MAX_TRUE_PEAK = -1;
/** Most lossy results then fit at the first try. */
const LOSSY_HEADROOM_DB = 0.5;
/** A correction goes this much further than the miss, as the codec lifts other peaks at another level. */
const PEAK_MARGIN_DB = 0.2;

/** Those of an MP3's first packets, in kbps. */
async function bitratesOf({ container, track, source }: AudioDocument): Promise<number[]> {
  const bytes = await readBytes(source, track.offset, container === 'mp3' ? Math.min(MEBIBYTE, track.byteLength) : 0);
  const bitrates: number[] = [];
  for (let at = 0, packet; (packet = readHeader(bytes, at)); at += packet.bytes) bitrates.push(packet.bitrate);
  return bitrates;
}

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

function correctLevels(
  { loudness = 0, truePeak = MAX_TRUE_PEAK }: ExportOptions,
  quietBy: number,
  peakOver: number,
): ExportOptions {
  return {
    loudness: Math.min(0, loudness + quietBy),
    truePeak: peakOver > 0 ? truePeak - peakOver - PEAK_MARGIN_DB : truePeak,
  };
}

const levelOptions = ({ to, normalize }: ExportOptions, loudness: number, ceiling: number): ExportOptions =>
  normalize === undefined
    ? { loudness, truePeak: ceiling - (['mp3', 'ogg', 'opus'].includes(to ?? '') ? LOSSY_HEADROOM_DB : 0) }
    : {};

const loudnessTarget = (lufs: number, tolerance: number): DeliveryTarget => ({
  options: (_, options) => levelOptions(options, lufs, MAX_TRUE_PEAK),
  async check({ figures }) {
    const { loudness, truePeak } = await figures();
    return [
      within('loudness', loudness, [lufs - tolerance, lufs + tolerance], 'LUFS'),
      within('true peak', truePeak, [-Infinity, MAX_TRUE_PEAK], 'dBTP'),
    ];
  },
  correct: ({ loudness, truePeak }, options) =>
    correctLevels(options, lufs - (loudness ?? lufs), (truePeak ?? -Infinity) - MAX_TRUE_PEAK),
});

export const streaming = loudnessTarget(-14, 1);
export const ebuR128 = loudnessTarget(-23, 0.2);

const PODCAST_LEVEL = loudnessTarget(-16, 1);
const PODCAST_RATES = [44_100, 48_000];

const mp3Bitrate = ({ quality }: ExportOptions, bitrate: number): ExportOptions =>
  quality === undefined ? { bitrate } : {};

export const podcast: DeliveryTarget = {
  ...PODCAST_LEVEL,
  options: (audio, options) => ({
    ...PODCAST_LEVEL.options(audio, options),
    // The one rate that suits both mono and stereo.
    ...mp3Bitrate(options, 128),
    rate: PODCAST_RATES.includes(audio.sampleRate) ? undefined : PODCAST_RATES[0],
  }),
  async check(file) {
    const { sampleRate, channels } = file.document.track.format;
    const bitrates = await bitratesOf(file.document);
    return [
      oneOf('sample rate', sampleRate, PODCAST_RATES, ' Hz'),
      ...(bitrates.length > 0
        ? [within('bit rate', Math.round(mean(bitrates)), channels === 1 ? [96, 128] : [128, 256], 'kbps')]
        : []),
      ...(await PODCAST_LEVEL.check(file)),
    ];
  },
};

const ACX = { rms: [-23, -18], peak: -3, noise: -60, quiet: [1, 5], rate: 44_100, bitrate: 192, minutes: 120 } as const;
const ACX_RMS = -20.5;
/** What a start or an end is brought to, in seconds, where it misses. */
const ACX_QUIET = 1.5;

/** Steps that bring the quiet before and after the speech within its limits. */
function quietEnds({ head, tail }: Figures): Step[] {
  const [min, max] = ACX.quiet;
  const seconds = (length: number): string => `${length.toFixed(2)}s`;
  const trims = Math.max(head, tail) > max;
  const padding = (quiet: number, at?: string): Step[] =>
    quiet < min ? [{ step: 'insert-silence', value: seconds(ACX_QUIET - quiet), at }] : [];
  return [
    ...(trims ? [{ step: 'trim-silence', threshold: SOUND_DB + 10, margin: seconds(2 * ACX_QUIET) }] : []),
    ...padding(head),
    ...padding(tail, 'end'),
  ];
}

async function checkAcx({ document, figures }: Checked): Promise<LimitCheck[]> {
  const { format, frames } = document.track;
  const { rms, peak, noise, head, tail } = await figures();
  const bitrates = await bitratesOf(document);
  const isConstant = new Set(bitrates).size === 1;
  const found = `${isConstant ? 'a constant' : 'a varying'} ${Math.round(mean(bitrates))} kbps`;
  return [
    oneOf('sample rate', format.sampleRate, [ACX.rate], ' Hz'),
    ...(bitrates.length > 0
      ? [
          {
            name: 'bit rate',
            wanted: `a constant ${ACX.bitrate} kbps or more`,
            found,
            met: isConstant && bitrates[0] >= ACX.bitrate,
          },
        ]
      : []),
    within('length', frames / format.sampleRate / 60, [-Infinity, ACX.minutes], 'min'),
    within('RMS', rms, ACX.rms, 'dB'),
    within('peak', peak, [-Infinity, ACX.peak], 'dB'),
    within('noise', noise, [-Infinity, ACX.noise], 'dB'),
    within('quiet at the start', head, ACX.quiet, 's'),
    within('quiet at the end', tail, ACX.quiet, 's'),
  ];
}

export const acx: DeliveryTarget = {
  options: ({ channels }, options) => ({
    // Loudness adds the channels up, and RMS takes their mean.
    ...levelOptions(options, ACX_RMS + ((options.channels ?? channels) > 1 ? 4 : 1), ACX.peak),
    ...mp3Bitrate(options, ACX.bitrate),
    rate: ACX.rate,
  }),
  check: checkAcx,
  correct(figures, options) {
    const { rms, peak, noise } = figures;
    // A little too much noise is mended by going to the lower end of the allowed level.
    const wanted = Math.max(ACX.rms[0] + 0.3, Math.min(ACX_RMS, (rms ?? 0) + ACX.noise - 0.3 - (noise ?? -Infinity)));
    const ends = quietEnds(figures);
    return {
      ...correctLevels(options, wanted - (rms ?? wanted), (peak ?? -Infinity) - ACX.peak),
      ...(ends.length > 0 && { steps: [...(options.steps ?? []), ...ends] }),
    };
  },
};
