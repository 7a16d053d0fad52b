// What containers can hold. It stands apart from the readers and planners so that the window and `--help` load none.
import { CONTAINERS, NATIVE_CONTAINERS, type AudioFormat, type Container, type Encoding } from '../model/audio.ts';
import type { Family } from '../model/document.ts';
import { AIFF_TRAITS } from './aiff/traits.ts';
import { AU_TRAITS } from './au/traits.ts';
import { FLAC_TRAITS } from './flac/traits.ts';
import { LOSSY_TRAITS } from './lossy-traits.ts';
import type { ContainerTraits } from './traits.ts';
import { WAV_TRAITS } from './wav/traits.ts';

export const CONTAINER_TABLE: Readonly<Record<Container, ContainerTraits>> = {
  ...AIFF_TRAITS,
  ...AU_TRAITS,
  ...WAV_TRAITS,
  ...FLAC_TRAITS,
  ...LOSSY_TRAITS,
};

/** Of the files that we read ourselves. */
export const AUDIO_EXTENSIONS: readonly string[] = NATIVE_CONTAINERS.flatMap((id) => CONTAINER_TABLE[id].extensions);

/** Other programs read no more channels than this in these encodings. */
export const MAX_CHANNELS: Readonly<Partial<Record<Encoding, number>>> = {
  g721: 1,
  'g723-24': 1,
  'g723-40': 1,
  g722: 1,
  'ima-adpcm': 2,
  'ms-adpcm': 2,
};

export const isLossy = (container: Container): boolean => CONTAINER_TABLE[container].lossy !== undefined;

export const familyOf = (container: Container): Family => CONTAINER_TABLE[container].family;

/** In lower case, without the dot. */
export const extensionOf = (path: string): string => /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? '';

export const hasAudioName = (path: string): boolean => AUDIO_EXTENSIONS.includes(extensionOf(path));

/** The container that a name's extension asks for, in any letter case. */
export function containerOfPath(path: string): Container | undefined {
  const extension = extensionOf(path);
  return CONTAINERS.find((id) => CONTAINER_TABLE[id].extensions.includes(extension));
}

export function canWrite(container: Container, encoding: string, channels = 1): boolean {
  const { encodings, mostChannels = Infinity } = CONTAINER_TABLE[container];
  const known = encodings.find((id) => id === encoding);
  return known !== undefined && channels <= (MAX_CHANNELS[known] ?? mostChannels);
}

/** The family of the chunks that hold a container's metadata. */
export const chunkFamilyOf = (container: Container): Family =>
  CONTAINER_TABLE[container].innerFamily ?? familyOf(container);

/** Whether it has a place for an MD5 of its audio. */
export const holdsMd5 = (container: Container): boolean => chunkFamilyOf(container) === 'wav';

/** Whether two containers are forms of one format, as AIFF and AIFF-C are, with the same chunks and extensions. */
export const sharesChunks = (a: Container, b: Container): boolean => familyOf(a) === familyOf(b);

/** Whether the last block of compressed audio counts whole, so that the audio is filled up with silence. */
export const countsWholeBlocks = (container: Container, { encoding }: Pick<AudioFormat, 'encoding'>): boolean =>
  !CONTAINER_TABLE[container].countsFrames || encoding === 'ima4';

/** Whether the user may ask for little-endian samples. */
export const offersByteOrder = (container: Container): boolean => CONTAINER_TABLE[container].byteOrder === 'either';

/** The container for an output's name. `.wav` also names RF64, so under the same kind of name a file stays what it is. */
export function containerForName(output: string, input: string, current: Container): Container {
  const named = containerOfPath(output) ?? current;
  const isSameKind = named === containerOfPath(input) && sharesChunks(named, current);
  return isSameKind && !CONTAINER_TABLE[named].isWideForm ? current : named;
}
