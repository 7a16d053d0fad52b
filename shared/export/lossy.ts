// How an export fits its audio to a lossy codec.
import type { PackingRequest } from '../codecs/packer.ts';
import { CONTAINER_TABLE } from '../formats/capabilities.ts';
import { bitrateAt, lossyRequest } from '../formats/lossy-coding.ts';
import { meanBitrate } from '../formats/lossy-document.ts';
import type { DocumentSummary } from '../model/document.ts';
import type { ExportOptions } from '../model/export.ts';
import type { LossReport } from './loss-report.ts';
import type { OutputFormat } from './output-format.ts';

/** Chooses how the audio is coded, and reports that. `bytesASecond` is a guess. */
export function planLossyCoding(
  document: DocumentSummary,
  { container, format }: OutputFormat,
  options: ExportOptions,
  report: LossReport,
): { request: PackingRequest; bytesASecond: number } {
  const { name } = CONTAINER_TABLE[container];
  const { track } = document;
  const isAgain = CONTAINER_TABLE[document.container].lossy !== undefined;
  const isSameShape = track.format.channels === format.channels && track.format.sampleRate === format.sampleRate;
  const request = lossyRequest(
    container,
    format,
    options,
    document.container === container && isSameShape ? meanBitrate(track) : 0,
  );
  const { bitrate, quality = 0 } = request;
  if (options.bitrate !== undefined && bitrate !== options.bitrate)
    report.add('changed', `${name} cannot code this audio at ${options.bitrate} kbps, so it gets ${bitrate}`);
  const setting = bitrate ? `${bitrate} kbps` : `quality ${quality}`;
  const isAsked = document.container !== container || (options.bitrate ?? options.quality) !== undefined;
  const message = `the audio is coded${isAgain ? ' again' : ''} as ${name} at ${setting}, which is lossy`;
  report.add('changed', message, isAsked);
  return { request, bytesASecond: 125 * (bitrate ?? bitrateAt(quality, format.channels)) };
}
