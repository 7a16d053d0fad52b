import { demand } from '../errors.ts';
import { isLossy } from '../formats/capabilities.ts';
import { checkChannels, checkSampleRate, containerFor } from '../formats/new-format.ts';
import { flagName, givenOptions, type ExportOptions } from '../model/export-options.ts';
import { containersFor, TARGETS } from '../model/targets.ts';
import { checkTextEncoding } from '../text/decode.ts';

/** Refuses options that are wrong whatever file they are used on. */
export function checkExportOptions(options: ExportOptions): void {
  const { to, encoding, channels, textEncoding } = options;
  for (const { row, value } of givenOptions(options)) row.check?.(value, flagName(row));
  for (const rate of [options.rate, options.setRate]) if (rate !== undefined) checkSampleRate(rate);
  // A measurement of silence is null, and as a level that would count as 0 dB.
  for (const key of ['loudness', 'normalize', 'truePeak', 'silenceThreshold'] as const)
    demand(options[key] !== null, `${key} cannot be null; give a level, or leave it out`);
  const { loudness, normalize, truePeak } = options;
  demand(
    loudness === undefined || normalize === undefined,
    'give a loudness (--loudness) or a peak (--normalize), not both',
  );
  demand(
    !options.together || (loudness ?? normalize) !== undefined,
    'one gain for all (--together) needs a loudness (--loudness) or a peak (--normalize)',
  );
  demand(
    truePeak === undefined || (loudness ?? options.for) !== undefined,
    'a ceiling (--true-peak) needs a loudness (--loudness)',
  );
  demand(
    !options.fillLoudness || options.metadata !== 'none',
    'with no metadata, there are no loudness fields to fill in',
  );
  if (channels !== undefined) checkChannels(channels);
  if (textEncoding !== undefined) checkTextEncoding(textEncoding);
  demand(
    options.bitrate === undefined || options.quality === undefined,
    'give a bit rate (--bitrate) or a quality (--quality), not both',
  );
  if (options.for && to) {
    const containers = containersFor(options.for);
    demand(containers.includes(to), `${TARGETS[options.for].label} takes ${containers.join(' or ')}, and not ${to}`);
  }
  if (to && !isLossy(to)) containerFor(to, encoding ?? 'pcm16', channels ?? 1, options.littleEndian);
}

/** The same for the steps, whose table is loaded only where there are any. */
export async function checkSteps({ steps }: Pick<ExportOptions, 'steps'>): Promise<void> {
  if (steps?.length) steps.forEach((await import('../steps/runner/check.ts')).checkStep);
}

/** For a job that names its own files: with a target and no container, the target's usual one. */
export const withTargetContainer = (options: ExportOptions = {}): ExportOptions =>
  options.for && !options.to && Object.hasOwn(TARGETS, options.for)
    ? { ...options, to: containersFor(options.for)[0] }
    : options;
