import type { PackingRequest } from '../codecs/packer.ts';
import { findCodec } from '../codecs/table.ts';
import { checkChoice, demand } from '../errors.ts';
import { CONTAINERS, ENCODINGS, type AudioFormat, type Container, type Encoding } from '../model/audio.ts';
import { flagName, givenOptions } from '../model/export-options.ts';
import { canWrite, CONTAINER_TABLE, isLossy } from './capabilities.ts';
import { pcmEncoding } from './encodings.ts';
import { codableRate, lossyFormat, lossyRequest } from './lossy-coding.ts';
import { checkChannels, checkSampleRate, containerFor, newFormat } from './new-format.ts';

/** A `Reader`'s `params` will do. */
export interface WriterParams {
  container?: Container;
  channels?: number;
  sampleRate?: number;
  /** Without it, integer PCM of `sampleWidth` bytes or `bitsPerSample` bits; without those, `pcm16`. */
  encoding?: string;
  /** Taken where the container cannot hold `encoding`. */
  fallbackEncoding?: Encoding;
  sampleWidth?: number;
  /** Valid bits, if fewer than the encoding stores. */
  bitsPerSample?: number;
  /** AIFF-C `sowt`. */
  littleEndian?: boolean;
  /** For a lossy container, as the export options of these names. */
  bitrate?: number;
  quality?: number;
  /** The length to come. On a seekable sink it need not be right. */
  frames?: number;
}

/** In `{ ...reader.params, encoding: 'pcm24' }`, the width and the valid bits are still those of the old encoding. */
export function withoutStaleDepth(params: WriterParams & { encodingName?: string }): WriterParams {
  const { encodingName, ...own } = params;
  const codec = findCodec(params.encoding ?? '');
  if (codec?.kind !== 'integer') return own;
  const { sampleWidth = codec.bits / 8, bitsPerSample = 0 } = params;
  const isOfOtherWidth = 8 * sampleWidth !== codec.bits && bitsPerSample <= 8 * sampleWidth;
  // A caller may have set the width too. The reader's name for the encoding then shows that it was changed.
  const isOfOtherName =
    encodingName !== undefined && !encodingName.includes(`${codec.bits}-bit`) && bitsPerSample <= codec.bits - 8;
  return isOfOtherWidth || isOfOtherName ? { ...own, sampleWidth: codec.bits / 8, bitsPerSample: codec.bits } : own;
}

/** A writer converts nothing, so it refuses what an export would fit to the codec. */
function resolveLossy(
  container: Container,
  { channels, sampleRate }: Pick<AudioFormat, 'channels' | 'sampleRate'>,
  { bitrate, quality }: WriterParams,
): ReturnType<typeof resolveParams> {
  const { name, lossy } = CONTAINER_TABLE[container];
  const rate = codableRate(container, sampleRate);
  demand(
    rate === sampleRate,
    `${name} cannot hold ${sampleRate} Hz; give it ${rate} Hz, or use an export, which resamples`,
  );
  demand(channels <= lossy!.maxChannels, `${name} is written in mono or stereo; use an export, which mixes down`);
  for (const { row, value } of givenOptions({ bitrate, quality })) row.check?.(value, flagName(row));
  const format = lossyFormat(sampleRate, channels);
  return { container, format, packing: lossyRequest(container, format, { bitrate, quality }) };
}

export function resolveParams(params: WriterParams): {
  container: Container;
  format: AudioFormat;
  packing?: PackingRequest;
} {
  const {
    container: asked,
    channels,
    sampleRate,
    sampleWidth,
    bitsPerSample,
    fallbackEncoding,
    littleEndian,
    frames,
  } = params;
  demand(asked !== undefined, `no container is set; choose from ${CONTAINERS.join(', ')}`);
  demand(
    channels !== undefined && sampleRate !== undefined,
    'channels and sampleRate must be set before the first write',
  );
  demand(
    frames === undefined || frames === Infinity || (Number.isSafeInteger(frames) && frames >= 0),
    `${frames} is no count of frames`,
  );
  demand(
    bitsPerSample === undefined || (Number.isInteger(bitsPerSample) && bitsPerSample > 0),
    `${bitsPerSample} is no count of bits`,
  );
  checkChoice('container', asked, CONTAINERS);
  checkChannels(channels);
  checkSampleRate(sampleRate);
  if (isLossy(asked)) return resolveLossy(asked, { channels, sampleRate }, params);
  const { packing } = CONTAINER_TABLE[asked];
  const wanted = params.encoding ?? pcmEncoding(sampleWidth === undefined ? (bitsPerSample ?? 16) : 8 * sampleWidth);
  const isHeld = canWrite(CONTAINER_TABLE[asked].widensTo ?? asked, wanted, channels);
  const encoding = ((!isHeld && fallbackEncoding) || wanted) as Encoding;
  checkChoice('encoding', encoding, ENCODINGS);
  const container = containerFor(asked, encoding, channels, littleEndian);
  return {
    container,
    format: newFormat(container, { encoding, sampleRate, channels, validBits: bitsPerSample, littleEndian }),
    packing: packing && { codec: packing },
  };
}
