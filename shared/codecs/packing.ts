// Packed audio (FLAC, the lossy codecs, DWVW, odd words) is read and written as the PCM that it holds, so that nothing
// else has to know of packets.
import { EarmarkError, type Warning } from '../errors.ts';
import type { ByteSource } from '../io/source.ts';
import { Turns } from '../io/turns.ts';
import type { AudioFormat, AudioTrack, Packing, WrittenPacking } from '../model/audio.ts';
import {
  pcmFrameBytes,
  type Packer,
  type PackerSetup,
  type PackingRequest,
  type PackingTask,
  type PackingThreads,
  type Unpacker,
} from './packer.ts';

interface UnpackerModule {
  /** Damage that it reads past is added to `warnings`. */
  createUnpacker(source: ByteSource, track: AudioTrack, warnings: Warning[]): Unpacker | Promise<Unpacker>;
}

interface PackerModule {
  createPacker(setup: PackerSetup): Packer | Promise<Packer>;
  codecHeaders?(request: PackingRequest, format: AudioFormat): Uint8Array[] | Promise<Uint8Array[]>;
  runTask?(input: never): unknown;
}

const PACKINGS: Record<Packing['codec'], { name: string; load(): Promise<UnpackerModule> }> = {
  flac: { name: 'FLAC', load: () => import('./flac/unpacker.ts') },
  mp3: { name: 'MP3', load: () => import('./mp3/unpacker.ts') },
  vorbis: { name: 'Vorbis', load: () => import('./ogg/unpacker.ts') },
  opus: { name: 'Opus', load: () => import('./ogg/unpacker.ts') },
  dwvw: { name: 'DWVW', load: () => import('./dwvw.ts') },
  'low-bits': { name: 'PCM, low in 4 bytes', load: () => import('./odd-words.ts') },
  'whole-words': { name: 'PCM under a float tag', load: () => import('./odd-words.ts') },
  'scaled-floats': { name: 'float under a PCM tag', load: () => import('./odd-words.ts') },
};

const needsFfmpeg = (): never => {
  throw new EarmarkError(
    'unsupported',
    'M4A and M4B are written by ffmpeg, which only the jobs on files run; use exportFile',
  );
};

const PACKERS: Record<WrittenPacking, () => Promise<PackerModule>> = {
  flac: () => import('./flac/packer.ts'),
  mp3: () => import('./mp3/packer.ts'),
  vorbis: () => import('./ogg/vorbis-packer.ts'),
  opus: () => import('./ogg/opus-packer.ts'),
  aac: async () => ({ createPacker: needsFfmpeg }),
};

/** The codec is loaded only now. */
export async function createPacker(
  request: PackingRequest,
  format: AudioFormat,
  emit: PackerSetup['emit'],
  threads?: PackingThreads,
): Promise<Packer> {
  return (await PACKERS[request.codec]()).createPacker({ request, format, emit, threads });
}

/** The packets that set a decoder up, which the container stores before the audio. */
export const codecHeaders = async (request: PackingRequest, format: AudioFormat): Promise<Uint8Array[] | undefined> =>
  (await PACKERS[request.codec]()).codecHeaders?.(request, format);

export const runPackingTask = async ({ codec, input }: PackingTask): Promise<unknown> =>
  (await PACKERS[codec]()).runTask?.(input as never);

export const packingName = (codec: Packing['codec']): string => PACKINGS[codec].name;

export const packedEncodingName = ({ format, packing }: AudioTrack): string =>
  `${format.bitsPerSample}-bit ${packing ? packingName(packing.codec) : 'PCM'}`;

/** A packed track as a plain one, over a source of its PCM. Any other comes back as it is. */
export function unpacked(source: ByteSource, track: AudioTrack, warnings: Warning[] = []): [ByteSource, AudioTrack] {
  const { format, frames, packing } = track;
  if (!packing) return [source, track];
  const size = frames * pcmFrameBytes(format);
  const turns = new Turns();
  let unpacker: Unpacker | undefined;
  const read: ByteSource['read'] = (offset, target) =>
    turns.take(async () => {
      unpacker ??= await (await PACKINGS[packing.codec].load()).createUnpacker(source, track, warnings);
      return offset < size ? unpacker.read(offset, target.subarray(0, size - offset)) : 0;
    });
  return [
    { size, seekable: source.seekable, read },
    { format, frames, offset: 0, byteLength: size },
  ];
}
