import { findCodec } from '../../../shared/codecs/table.ts';
import { canWrite, CONTAINER_TABLE, holdsMd5, isLossy, offersByteOrder } from '../../../shared/formats/capabilities.ts';
import { toJson, type FileFacts } from '../../../shared/ipc.ts';
import { ENCODINGS, type Container, type Encoding } from '../../../shared/model/audio.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { containersFor } from '../../../shared/model/targets.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { formatChannels, formatCount } from '../../ui/format.ts';

/** The file that options apply to. A batch has none. */
export type SourceFacts = Pick<FileFacts, 'container' | 'track' | 'encodingName' | 'decodable'>;

export const encodingName = (encoding: string): string => findCodec(encoding)?.name ?? encoding;

/** The encodings that can be written with the other options as they are. */
export function encodingsFor({ to, channels }: ExportOptions, source: SourceFacts | null): Encoding[] {
  const container = to ?? source?.container;
  return ENCODINGS.filter((encoding) =>
    container
      ? canWrite(container, encoding, channels ?? source?.track.format.channels)
      : Object.values(CONTAINER_TABLE).some(({ encodings }) => encodings.includes(encoding)),
  );
}

/** Whether the file is little-endian by choice, and not because its container always is. */
export const isLittleEndian = (source: SourceFacts | null): boolean =>
  source !== null && offersByteOrder(source.container) && source.track.format.littleEndian;

/** Where a container has a choice of byte order, it is only for integers wider than a byte. */
export function canBeLittleEndian({ to, encoding }: ExportOptions, source: SourceFacts | null): boolean {
  const chosen = encoding ?? source?.track.format.encoding ?? 'pcm16';
  const container = to ?? source?.container;
  return container !== undefined && offersByteOrder(container) && ['pcm16', 'pcm24', 'pcm32'].includes(chosen);
}

export function canStoreMd5({ to }: ExportOptions, source: SourceFacts | null): boolean {
  const container = to ?? source?.container;
  return container === undefined || holdsMd5(container);
}

/** Whether the output is compressed without loss, at a level that can be chosen. */
export function isPacked({ to }: ExportOptions, source: SourceFacts | null): boolean {
  const container = to ?? source?.container;
  return container !== undefined && CONTAINER_TABLE[container].packing !== undefined && !isLossy(container);
}

/** The output's container, if it is a lossy one. */
export function lossyContainer({ to }: ExportOptions, source: SourceFacts | null): Container | undefined {
  const container = to ?? source?.container;
  return container && isLossy(container) ? container : undefined;
}

/** Options after a change, without those that say nothing or that the change has ruled out. */
export function withOptions(options: ExportOptions, change: ExportOptions, source: SourceFacts | null): ExportOptions {
  const next = { ...options, ...change };
  const format = source?.track.format;
  const container = next.to ?? source?.container;
  if (next.for && !(container && containersFor(next.for).includes(container))) delete next.for;
  if (next.to === source?.container) delete next.to;
  if (next.channels === format?.channels) delete next.channels;
  if (next.setRate === format?.sampleRate) delete next.setRate;
  if (next.rate === (next.setRate ?? format?.sampleRate)) delete next.rate;
  if (next.encoding === format?.encoding || !encodingsFor(next, source).some((id) => id === next.encoding)) {
    delete next.encoding;
  }
  if (next.littleEndian === isLittleEndian(source) || !canBeLittleEndian(next, source)) delete next.littleEndian;
  if (next.trim?.start === undefined && next.trim?.end === undefined) delete next.trim;
  if (!isPacked(next, source)) delete next.flacLevel;
  if (!lossyContainer(next, source)) next.bitrate = next.quality = undefined;
  if (next.rate === undefined) delete next.plainResampling;
  if (next.dither) delete next.dither;
  if (next.metadata === 'all') delete next.metadata;
  // A peak and a loudness each take the other's place.
  if (change.loudness !== undefined) delete next.normalize;
  else if (change.normalize !== undefined) delete next.loudness;
  if (next.loudness === undefined) delete next.truePeak;
  if (next.loudness === undefined || next.limit) delete next.limit;
  if (!next.together || (next.loudness ?? next.normalize) === undefined) delete next.together;
  if (!next.fillLoudness || next.metadata === 'none') delete next.fillLoudness;
  if (!next.storeMd5 || !canStoreMd5(next, source)) delete next.storeMd5;
  if (!next.strict) delete next.strict;
  return Object.fromEntries(Object.entries(next).filter(([, value]) => value !== undefined));
}

/**
 * The options that may be preset for another file: none that loses something. The container stays only if it can hold
 * that file's audio as it is.
 */
export function lastingOptions({ to, strict }: ExportOptions, source: SourceFacts | null): ExportOptions {
  const format = source?.track.format;
  const fits = !to || !format || canWrite(to, format.encoding, format.channels);
  return withOptions({}, { to: fits ? to : undefined, strict }, source);
}

/** Changes the options that wait for the next save, as a step that can be undone. */
export function setOptions(document: EditorDocument, label: string, change: ExportOptions): void {
  const options = withOptions(document.options, change, document.facts);
  if (toJson(options) !== toJson(document.options)) document.change(label, { options });
}

/** The pending changes, each in a few words. */
export function describeOptions(options: ExportOptions): string[] {
  const { to, encoding, littleEndian, rate, setRate, channels, trim, normalize, loudness } = options;
  return [
    to && CONTAINER_TABLE[to].name,
    encoding && encodingName(encoding),
    options.flacLevel !== undefined && `compression ${options.flacLevel}`,
    options.bitrate && `${options.bitrate} kbps`,
    options.quality !== undefined && `quality ${options.quality}`,
    littleEndian !== undefined && `${littleEndian ? 'little' : 'big'}-endian`,
    setRate && `relabel as ${formatCount(setRate)} Hz`,
    rate && `resample to ${formatCount(rate)} Hz`,
    channels && formatChannels(channels),
    trim && 'trim',
    normalize !== undefined && `normalise to ${normalize} dBFS`,
    loudness !== undefined && `loudness to ${loudness} LUFS`,
    options.fillLoudness && 'fill in the loudness fields',
    options.storeMd5 && 'store the MD5',
  ].filter((text) => typeof text === 'string');
}
