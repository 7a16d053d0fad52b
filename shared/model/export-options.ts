// Every export option, declared once. Its type, its flag and help, its schema and its checks all come from its row.
import * as z from 'zod/mini';
import { demand } from '../errors.ts';
import { CONTAINERS, ENCODINGS, MAX_QUALITY, MAX_FLAC_LEVEL } from './audio.ts';
import { FADE_SHAPES } from './edit-list.ts';
import {
  CHANNEL_LIST,
  COUNT,
  decibels,
  oneOf,
  parseDecimal,
  POSITION,
  POSITIVE,
  RANGE,
  RANGE_OR_LOOP,
  repeated,
  SWITCH,
  TEXT,
  type OptionValue,
  type PositionRange,
} from './option-values.ts';
import { STEP_LIST } from './step.ts';
import { TARGET_NAMES } from './targets.ts';

export const METADATA_MODES = ['all', 'standard', 'none'] as const;
export type MetadataMode = (typeof METADATA_MODES)[number];

export interface OptionRow<Value> extends OptionValue<Value> {
  /** The key in kebab case, with its argument's name. A switch that starts with `--no-` sets false. */
  flag: string;
  help: string;
  /** Whether giving it leaves the samples as they are. */
  keepsSamples?: true;
  /** Whether it makes steps, so that their table must be loaded. See steps/flags.ts. */
  edits?: true;
}

const option = <Value>(
  flag: string,
  value: OptionValue<Value>,
  help: string,
  more: Partial<OptionRow<Value>> = {},
): OptionRow<Value> => ({ ...value, flag, help, ...more });

const KEEPS_SAMPLES = { keepsSamples: true } as const;
const EDITS = { edits: true } as const;

const MAX_BITRATE = 1000;
export const DEFAULT_SILENCE_DB = -60;
/** EBU R 128's. */
export const DEFAULT_TRUE_PEAK_DB = -1;
/** Audio at -70 LUFS or less has no loudness. */
export const LOUDNESS_LIMITS = [-69, 0] as const;
export const TRUE_PEAK_LIMITS = [-60, 24] as const;

export const EXPORT_OPTIONS = {
  /** Sets the options that a service or an engine needs, where they are not given. The jobs then check the result. */
  for: option(
    '--for <target>',
    oneOf('target', TARGET_NAMES),
    'make it as a service or a game engine needs it, and check the result',
  ),
  to: option('--to <format>', oneOf('container', CONTAINERS), 'the container', KEEPS_SAMPLES),
  encoding: option(
    '--encoding <id>',
    oneOf('encoding', ENCODINGS),
    'the encoding in a lossless container; by default it stays',
  ),
  /** AIFF-C `sowt`. */
  littleEndian: option('--little-endian', SWITCH, 'write AIFF-C as sowt', KEEPS_SAMPLES),
  /** Giving it also makes a FLAC file be coded again. Other containers ignore it. */
  flacLevel: option(
    '--flac-level <0-8>',
    COUNT,
    'how hard to compress FLAC, from 0 (fastest) to 8 (smallest); 5 by default',
    {
      ...KEEPS_SAMPLES,
      schema: () => z.int().check(z.gte(0), z.lte(MAX_FLAC_LEVEL)),
      check: (level) =>
        demand(
          Number.isInteger(level) && level >= 0 && level <= MAX_FLAC_LEVEL,
          `${level} is no FLAC level; give 0 to ${MAX_FLAC_LEVEL}`,
        ),
    },
  ),
  /** Giving it, or `quality`, also makes a lossy file be coded again. Lossless containers ignore both. */
  bitrate: option('--bitrate <kbps>', POSITIVE, 'the bit rate of lossy audio; constant in MP3', {
    parse: (text) => parseDecimal(text.replace(/\s*k(bps)?$/i, '')),
    check: (kbps) => demand(kbps >= 1 && kbps <= MAX_BITRATE, `${kbps} is no bit rate; give it in kbps, such as 128`),
  }),
  quality: option('--quality <0-10>', POSITIVE, 'a variable bit rate, from 0 (smallest) to 10 (best)', {
    schema: () => z.number().check(z.gte(0), z.lte(MAX_QUALITY)),
    check: (quality) =>
      demand(quality >= 0 && quality <= MAX_QUALITY, `${quality} is no quality; give 0 to ${MAX_QUALITY}`),
  }),
  /** Resamples to this rate. */
  rate: option('--rate <hz>', POSITIVE, 'resample'),
  /** Resamples loops like any other audio, which may make them click. */
  plainResampling: option(
    '--plain-resampling',
    SWITCH,
    'resample loops like any other audio, though they may click',
    KEEPS_SAMPLES,
  ),
  /** States this rate and leaves the samples alone. With `rate`, it is the rate to resample from. */
  setRate: option('--set-rate <hz>', POSITIVE, 'change the stated rate and leave the samples alone', KEEPS_SAMPLES),
  /** Mixes down to stereo or mono by speakers, or copies up from mono. */
  channels: option('--channels <n>', COUNT, 'mix down to stereo or mono, or copy up from mono'),
  /** These channels in this order, by number from 1 or by track name. */
  pickChannels: option(
    '--pick-channels <list>',
    CHANNEL_LIST,
    'keep these channels in this order, by number or track name: 2,1',
    EDITS,
  ),
  /** Ranges to make silent. Like every position, they count the source's frames, whatever else is removed. */
  silence: option(
    '--silence <start..end>',
    repeated<PositionRange>(RANGE),
    'make this part silent; may be repeated',
    EDITS,
  ),
  /** Ranges to remove. */
  delete: option('--delete <start..end>', repeated<PositionRange>(RANGE), 'remove this part; may be repeated', EDITS),
  /** Frames, positions such as `1.5s`, or `loop` for that end of the first loop. The end is exclusive. */
  trim: option(
    '--trim <start..end>',
    RANGE_OR_LOOP,
    'keep this part: frames, seconds (1.5s), times (1:02.500), loop or ..loop',
    EDITS,
  ),
  /** Removes the silence at both ends, but none of a loop. */
  trimSilence: option('--trim-silence', SWITCH, 'remove the silence at both ends, but none of a loop', EDITS),
  /** In dBFS. Audio is silent while no channel passes it. */
  silenceThreshold: option(
    '--silence-threshold <dbfs>',
    decibels(-200, 0),
    `the level that silence does not pass; by default ${DEFAULT_SILENCE_DB}, or from the noise in a split`,
    KEEPS_SAMPLES,
  ),
  /** How much silence stays on each side of the sound. */
  silenceMargin: option(
    '--silence-margin <length>',
    POSITION,
    'how much silence to leave around the sound; by default none',
    KEEPS_SAMPLES,
  ),
  /** Takes each channel's mean from its samples. */
  removeDc: option('--remove-dc', SWITCH, 'remove the DC offset of each channel', EDITS),
  /** In decibels. */
  gain: option('--gain <db>', decibels(-200, 200), 'change the level, such as -3', EDITS),
  /** A length, before the end of each forward loop. */
  crossfade: option('--crossfade <length>', POSITION, "mend each forward loop's seam, such as 0.1s", EDITS),
  reverse: option('--reverse', SWITCH, 'play it backwards', EDITS),
  /** A length, at the start of the result. */
  fadeIn: option('--fade-in <length>', POSITION, 'fade in the start of the result, such as 0.5s', EDITS),
  /** A length, at the end of the result. */
  fadeOut: option('--fade-out <length>', POSITION, 'fade out the end of the result', EDITS),
  fadeShape: option(
    '--fade-shape <shape>',
    oneOf('fade shape', FADE_SHAPES),
    'the curve of the fades; by default linear',
    KEEPS_SAMPLES,
  ),
  /** In their order, after the options above and before the mix, the rate, the level and dither. */
  steps: option(
    '--step <step>',
    STEP_LIST,
    'apply a step, such as "highpass 80"; may be repeated (see earmark steps)',
    EDITS,
  ),
  /** The peak to reach, in dBFS. */
  normalize: option('--normalize <dbfs>', decibels(-200, 0), 'bring the peak to this level, such as -1', {
    check: (peak) => demand(peak <= 0 && peak >= -200, `cannot normalise to ${peak} dBFS; give a peak from -200 to 0`),
  }),
  /** In LUFS, in place of `normalize`. */
  loudness: option('--loudness <lufs>', decibels(...LOUDNESS_LIMITS), 'bring the loudness to this level, such as -23'),
  /** In dBTP. The limiter of `loudness` keeps the true peak under it. */
  truePeak: option(
    '--true-peak <dbtp>',
    decibels(...TRUE_PEAK_LIMITS),
    `the ceiling of --loudness; by default ${DEFAULT_TRUE_PEAK_DB}`,
  ),
  /** Without it, audio that passes full scale is lowered by the least that fits. */
  clip: option('--clip', SWITCH, 'let samples clip, where the level would be lowered to fit', KEEPS_SAMPLES),
  /** Without it, audio that is cut short or fails a checksum fails the job. */
  salvage: option('--salvage', SWITCH, 'write what can be read of damaged audio', KEEPS_SAMPLES),
  /** False lowers the gain of `loudness` until the true peak meets the ceiling, and misses the loudness. */
  limit: option(
    '--no-limit',
    SWITCH,
    'lower the gain of --loudness to stay under the ceiling, and do not limit',
    KEEPS_SAMPLES,
  ),
  /** Gives the slices of a split, or the files of a batch, one gain for `normalize` or `loudness`. */
  together: option(
    '--together',
    SWITCH,
    'give all slices or files one gain, with --normalize or --loudness',
    KEEPS_SAMPLES,
  ),
  /** Measures the output, and writes the figures into `bext`. */
  fillLoudness: option('--fill-loudness', SWITCH, "fill in bext's loudness fields", KEEPS_SAMPLES),
  storeMd5: option('--store-md5', SWITCH, 'store the MD5 of the audio, as BWF MetaEdit does', KEEPS_SAMPLES),
  /** False turns off the dither that is added when bits are lost at 16 or fewer. */
  dither: option('--no-dither', SWITCH, 'add no dither where bits are lost at 16 or fewer', KEEPS_SAMPLES),
  metadata: option(
    '--metadata <mode>',
    oneOf('metadata mode', METADATA_MODES),
    'what to keep; standard leaves out the carrier and vendor chunks',
    KEEPS_SAMPLES,
  ),
  /** Fail, writing nothing, on any change or drop that the options did not ask for. */
  strict: option(
    '--strict',
    SWITCH,
    'fail, writing nothing, on any change or drop that was not asked for',
    KEEPS_SAMPLES,
  ),
  /** The encoding of text that is not UTF-8, such as `shift_jis`. */
  textEncoding: option(
    '--text-encoding <name>',
    TEXT,
    'the encoding of text that is not UTF-8, such as shift_jis',
    KEEPS_SAMPLES,
  ),
};

type Rows = typeof EXPORT_OPTIONS;
type OptionValues = { [Key in keyof Rows]?: z.infer<ReturnType<Rows[Key]['schema']>> };

/** The export options, the same in the library, the command line and the window. What is absent stays as it is. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- An interface keeps its name in users' editors.
export interface ExportOptions extends OptionValues {}

export const OPTION_ROWS = Object.entries(EXPORT_OPTIONS) as [keyof ExportOptions, OptionRow<unknown>][];

export const flagName = ({ flag }: OptionRow<unknown>): string => flag.split(' ')[0];

/** The options that are given, each with its row. A switch at its default does not count. */
export function givenOptions(options: ExportOptions): { row: OptionRow<unknown>; value: unknown }[] {
  const given: { row: OptionRow<unknown>; value: unknown }[] = [];
  for (const { 0: key, 1: row } of OPTION_ROWS) {
    const value = options[key];
    if (value === undefined || value === null || (key === 'steps' && options.steps?.length === 0)) continue;
    if (row.print !== undefined || value !== row.flag.startsWith('--no-')) given.push({ row, value });
  }
  return given;
}

/** Whether these options leave the samples as they are, whatever else they change. */
export const keepsSamples = (options: ExportOptions): boolean =>
  givenOptions(options).every(({ row }) => row.keepsSamples);

/** The words of a command line that gives these options. They are not quoted. */
export const optionWords = (options: ExportOptions): string[] =>
  givenOptions(options).flatMap(
    ({ row, value }) => row.print?.(value).flatMap((argument) => [flagName(row), argument]) ?? flagName(row),
  );

/** For options that come from outside the program: from the page, or from stored settings. */
export function exportOptionsSchema(): z.ZodMiniType<ExportOptions, ExportOptions> {
  const shape = Object.fromEntries(OPTION_ROWS.map(([key, row]) => [key, z.optional(row.schema())]));
  return z.strictObject(shape) as z.ZodMiniType<ExportOptions, ExportOptions>;
}
