import { codecOf } from '../codecs/table.ts';
import { canWrite, CONTAINER_TABLE, isLossy, offersByteOrder, sharesChunks } from '../formats/capabilities.ts';
import { lossyFormat } from '../formats/lossy-coding.ts';
import { containerFor, newFormat, storedRate } from '../formats/new-format.ts';
import type { AudioFormat, Container, Encoding } from '../model/audio.ts';
import type { DocumentSummary } from '../model/document.ts';
import type { ExportOptions } from '../model/export.ts';

/**
 * - `copy file`: the audio's bytes stay, and so does the header that describes them, which we may be unable to write.
 * - `copy audio`: the audio's bytes stay, under a new header.
 * - `recode`: the audio follows a recipe. What no edit touched is still copied, where the format lets it be.
 */
export type AudioAction = 'copy file' | 'copy audio' | 'recode';

export interface OutputFormat {
  action: AudioAction;
  container: Container;
  format: AudioFormat;
}

/** The audio that is to be written. */
export interface WantedAudio {
  sampleRate: number;
  channels: number;
  /** `edited` leaves the file's depth as it is. `processed` audio is all new, and gets every bit of its encoding. */
  samples: 'untouched' | 'edited' | 'processed';
}

/** Whether audio in one format has the same bytes in the other. */
function sharesBytes(a: AudioFormat, b: AudioFormat): boolean {
  const { kind, bits } = codecOf(a);
  const hasByteOrder = kind !== 'compressed' && bits > 8;
  return a.encoding === b.encoding && a.unsigned === b.unsigned && (!hasByteOrder || a.littleEndian === b.littleEndian);
}

const isWideInteger = (format: AudioFormat): boolean => codecOf(format).kind === 'integer' && codecOf(format).bits > 32;

/** What takes the place of an encoding that a container cannot hold. */
function nearestEncoding(from: AudioFormat, container: Container, littleEndian: boolean): Encoding {
  const { widensTo = container } = CONTAINER_TABLE[container];
  if (isWideInteger(from)) return canWrite(widensTo, 'float64') && !littleEndian ? 'float64' : 'pcm32';
  // Every compressed encoding decodes to 16 bits. For floats, 24 bits are the most that all players read.
  return codecOf(from).kind === 'float' ? 'pcm24' : 'pcm16';
}

/** Whether untouched audio stays under its own header: in its own container, or where we could not write it again. */
function keepsHeader(document: DocumentSummary, options: ExportOptions, asked: Container): boolean {
  const from = document.track.format;
  const { byteOrder, widensTo, packing } = CONTAINER_TABLE[asked];
  if (packing || (options.encoding && document.track.packing)) return false;
  if (byteOrder !== 'little' && (options.littleEndian ?? from.littleEndian) !== from.littleEndian) return false;
  // Naming the encoding asks for all its bits, and so for the plain header that every program reads.
  if (options.encoding && from.bitsPerSample < codecOf({ encoding: options.encoding }).bits) return false;
  const isWide = document.decodable && isWideInteger(from);
  return isWide || canWrite(document.container, from.encoding, from.channels)
    ? asked === document.container && (options.metadata ?? 'all') === 'all'
    : sharesChunks(asked, document.container) && !(widensTo && document.decodable);
}

/**
 * Whether the audio's packing, if any, can stay. Packets state their rate, and those of a damaged file may not add up. A
 * file that `staysCut` keeps them all the same, with the header that shows what is missing.
 */
function keepsPacking(
  { track, damaged }: DocumentSummary,
  options: ExportOptions,
  { container, format }: Omit<OutputFormat, 'action'>,
  staysCut: boolean,
): boolean {
  const { packing } = CONTAINER_TABLE[container];
  if (track.packing?.codec !== packing) return false;
  const mends = options.salvage === true && track.packing?.codec === 'flac';
  const isSameFormat =
    format.sampleRate === track.format.sampleRate && format.bitsPerSample === track.format.bitsPerSample;
  return !packing || (isSameFormat && (!damaged || staysCut) && !mends && options.flacLevel === undefined);
}

/** A lossy file's packets stay whenever they can, as coding them again loses quality. */
function chooseLossyFormat(
  { container: own, track, encodingName, damaged }: DocumentSummary,
  { to: container = own, bitrate, quality, salvage }: ExportOptions,
  { samples, sampleRate, channels }: WantedAudio,
  inPlace: boolean,
): OutputFormat {
  codecOf(track.format, encodingName);
  const isSame = container === own && samples === 'untouched' && sampleRate === track.format.sampleRate;
  return isSame && (bitrate ?? quality) === undefined && (inPlace || !(damaged || salvage))
    ? { action: 'copy audio', container, format: track.format }
    : {
        action: 'recode',
        container,
        format: lossyFormat(sampleRate, Math.min(channels, CONTAINER_TABLE[container].lossy!.maxChannels)),
      };
}

/** Chooses the container and the format, and whether the audio can be copied. */
export function chooseOutputFormat(
  document: DocumentSummary & { missingAudio?: string },
  options: ExportOptions,
  audio: WantedAudio,
  inPlace = false,
): OutputFormat {
  const from = document.track.format;
  const asked = options.to ?? document.container;
  if (isLossy(asked)) return chooseLossyFormat(document, options, audio, inPlace);
  const isUntouched = audio.samples === 'untouched' && (options.encoding ?? from.encoding) === from.encoding;
  if (isUntouched && keepsHeader(document, options, asked)) {
    const container = CONTAINER_TABLE[asked].widensTo ? document.container : asked;
    return { action: 'copy file', container, format: { ...from, sampleRate: storedRate(container, audio.sampleRate) } };
  }

  const { kind } = codecOf(from, document.encodingName);
  const mayStayLittle = kind === 'integer' && !isWideInteger(from) && !options.encoding;
  const littleEndian =
    options.littleEndian ??
    (offersByteOrder(asked) && asked === document.container && from.littleEndian && mayStayLittle);
  const holdsIt =
    kind === 'compressed'
      ? canWrite(asked, from.encoding, audio.channels) && !options.littleEndian
      : canWrite(CONTAINER_TABLE[asked].widensTo ?? asked, from.encoding);
  const encoding =
    options.encoding ??
    (holdsIt ? (from.encoding as Encoding) : nearestEncoding(from, asked, offersByteOrder(asked) && littleEndian));
  const container = containerFor(asked, encoding, audio.channels, littleEndian);
  const validBits = !options.encoding && audio.samples !== 'processed' ? from.bitsPerSample : undefined;
  const format = newFormat(container, { ...audio, encoding, validBits, littleEndian });
  const staysCut = inPlace && document.missingAudio !== undefined;
  const keepsBytes = sharesBytes(from, format) && keepsPacking(document, options, { container, format }, staysCut);
  const { blockBytes, blockFrames, coefficients } = from;
  const action = isUntouched && keepsBytes ? 'copy audio' : 'recode';
  // Edited audio stays in the file's own blocks, so that those which no edit touched can be kept.
  const keepsBlocks = blockBytes && keepsBytes && audio.samples !== 'processed' && audio.channels === from.channels;
  return { action, container, format: keepsBlocks ? { ...format, blockBytes, blockFrames, coefficients } : format };
}
