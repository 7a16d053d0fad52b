// The rates and the bit rates at which a lossy container's audio is coded.
import type { PackingRequest } from '../codecs/packer.ts';
import type { AudioFormat, Container } from '../model/audio.ts';
import type { ExportOptions } from '../model/export.ts';
import { CONTAINER_TABLE } from './capabilities.ts';
import { decodedFormat } from './lossy-document.ts';

const DEFAULT_QUALITY = 5;
/** In kbps for stereo, by quality from 0 to 10: about what a codec with a scale of its own takes, and what one without gets. */
const QUALITY_BITRATES = [32, 48, 64, 80, 96, 128, 160, 192, 224, 256, 320];
const MONO_SHARE = 0.6;

export function bitrateAt(quality: number, channels: number): number {
  const [below, above] = [Math.floor, Math.ceil].map((round) => QUALITY_BITRATES[round(quality)]);
  return Math.round((below + (above - below) * (quality % 1)) * (channels === 1 ? MONO_SHARE : 1));
}

/** What a lossy encoder takes. */
export const lossyFormat = (sampleRate: number, channels: number): AudioFormat => ({
  ...decodedFormat(sampleRate, channels),
  encoding: 'pcm32',
});

/** The rate itself if the container holds it. Otherwise the least that loses nothing, or one of the same family. */
export function codableRate(container: Container, sampleRate: number): number {
  const rates = CONTAINER_TABLE[container].lossy?.sampleRates;
  if (!rates || sampleRate === 0) return sampleRate;
  if ('min' in rates) return Math.min(rates.max, Math.max(rates.min, Math.round(sampleRate)));
  const [highest, next = highest] = rates.toReversed();
  const nearEnough = rates.find((rate) => rate >= Math.round(sampleRate));
  return nearEnough ?? (sampleRate % next === 0 ? next : highest);
}

/** The nearest bit rate that the codec has for this format. */
function codableBitrate(container: Container, { sampleRate, channels }: AudioFormat, wanted: number): number {
  const { bitrates, channelBitrates } = CONTAINER_TABLE[container].lossy!;
  if (channelBitrates) return Math.min(channelBitrates.max * channels, Math.max(channelBitrates.min, wanted));
  const distance = (bitrate: number): number => Math.abs(bitrate - wanted);
  return bitrates?.(sampleRate).reduce((best, each) => (distance(each) <= distance(best) ? each : best)) ?? wanted;
}

/** Audio that is coded again by its own codec keeps its bit rate, if that is `ownBitrate` and above the usual one. */
export function lossyRequest(
  container: Container,
  format: AudioFormat,
  { bitrate, quality }: Pick<ExportOptions, 'bitrate' | 'quality'>,
  ownBitrate = 0,
): PackingRequest {
  const { packing, lossy } = CONTAINER_TABLE[container];
  const { defaultBitrates, hasQuality } = lossy!;
  const codec = packing!;
  const atBitrate = (wanted: number): PackingRequest => ({ codec, bitrate: codableBitrate(container, format, wanted) });
  if (bitrate !== undefined) return atBitrate(bitrate);
  if (quality !== undefined) return hasQuality ? { codec, quality } : atBitrate(bitrateAt(quality, format.channels));
  if (defaultBitrates) return atBitrate(Math.max(defaultBitrates[format.channels - 1], Math.round(ownBitrate)));
  const isAbove = ownBitrate > bitrateAt(DEFAULT_QUALITY + 1, format.channels);
  return isAbove ? atBitrate(Math.round(ownBitrate)) : { codec, quality: DEFAULT_QUALITY };
}
