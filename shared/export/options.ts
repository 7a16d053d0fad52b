import { EarmarkError } from '../errors.ts';
import { canWrite, CONTAINER_TABLE, MOST_CHANNELS } from '../formats/capabilities.ts';
import { LIMITS } from '../limits.ts';
import { CONTAINERS, ENCODINGS, type Container, type Encoding } from '../model/audio.ts';
import { METADATA_MODES, type ExportOptions } from '../model/export.ts';
import { parsePosition } from '../model/position.ts';
import { checkTextEncoding } from '../text/decode.ts';

export const MOST_SAMPLE_RATE = 0xffffffff;

export function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw new EarmarkError('usage', message);
}

/** The container that holds `encoding`: the one asked for, or AIFF-C in place of an AIFF that cannot. */
export function containerFor(
  container: Container,
  encoding: Encoding,
  channels: number,
  littleEndian = false,
): Container {
  const chosen = container === 'aiff' && (littleEndian || !canWrite('aiff', encoding)) ? 'aifc' : container;
  const { name, encodings } = CONTAINER_TABLE[chosen];
  demand(canWrite(chosen, encoding), `${name} cannot be written as ${encoding}; choose from ${encodings.join(', ')}`);
  demand(
    canWrite(chosen, encoding, channels),
    `${encoding} holds ${MOST_CHANNELS[encoding] === 1 ? 'one channel' : 'two channels'} at most, not ${channels}; mix down (--channels 1) or choose another encoding`,
  );
  demand(!littleEndian || chosen !== 'au', 'AU is written big-endian; little-endian is for AIFF-C');
  demand(
    !littleEndian || chosen !== 'aifc' || encoding.startsWith('pcm'),
    `little-endian AIFF-C holds integer PCM, not ${encoding}`,
  );
  return chosen;
}

export function checkSampleRate(rate: number): void {
  demand(
    rate > 0 && rate <= MOST_SAMPLE_RATE,
    `${rate} is no sample rate; give one above 0 and up to ${MOST_SAMPLE_RATE} Hz`,
  );
}

export function checkChannels(channels: number): void {
  demand(
    Number.isInteger(channels) && channels >= 1 && channels <= LIMITS.channels.most,
    `${channels} is no channel count; give 1 to ${LIMITS.channels.name}`,
  );
}

export function checkChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  demand(value === undefined || choices.includes(value), `"${value}" is no ${what}; choose from ${choices.join(', ')}`);
}

/** Refuses options that are wrong whatever file they are used on. */
export function checkExportOptions(options: ExportOptions): void {
  const { to, encoding, channels, normalize, trim, textEncoding } = options;
  checkChoice('container', to, CONTAINERS);
  checkChoice('encoding', encoding, ENCODINGS);
  checkChoice('metadata mode', options.metadata, METADATA_MODES);
  for (const rate of [options.rate, options.setRate]) if (rate !== undefined) checkSampleRate(rate);
  if (channels !== undefined) checkChannels(channels);
  demand(
    normalize === undefined || (normalize <= 0 && normalize >= -200),
    `cannot normalise to ${normalize} dBFS; give a peak from -200 to 0`,
  );
  for (const position of [trim?.start, trim?.end]) if (position !== undefined) parsePosition(position, 1);
  if (textEncoding !== undefined) checkTextEncoding(textEncoding);
  if (to) containerFor(to, encoding ?? 'pcm16', channels ?? 1, options.littleEndian);
}
