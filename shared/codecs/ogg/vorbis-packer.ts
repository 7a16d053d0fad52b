// libvorbis gives whole pages. Those of its headers are taken off, since the container writes its own.
import { concatBytes, viewOf } from '../../io/bytes.ts';
import { MAX_QUALITY, type AudioFormat } from '../../model/audio.ts';
import { blockPacker } from '../lossy/blocks.ts';
import { encodeSamples, VORBIS_ENCODERS } from '../lossy/encoders.ts';
import type { Packer, PackerSetup, PackingRequest } from '../packer.ts';
import { LAST_PAGE, PacketJoiner, pageSize, pagesOf, parsePage } from './page.ts';
import { describeVorbis } from './stream.ts';

const BLOCK_FRAMES = 1 << 14;
const MIN_QUALITY = -1;
const NOMINAL_BITRATE_OFFSET = 20;
const SEARCH_STEPS = 7;

type Encoder = Awaited<ReturnType<typeof VORBIS_ENCODERS.take>>;

interface Setup {
  quality: number;
  headers: Uint8Array[];
  /** Of their pages. */
  headerBytes: number;
}

function configure(encoder: Encoder, { channels, sampleRate }: AudioFormat, vbrQuality: number): void {
  encoder.configure({ channels: channels as 1 | 2, sampleRate, vbrQuality, oggSerialNo: 0 });
}

function setupAt(encoder: Encoder, format: AudioFormat, quality: number): Setup {
  configure(encoder, format, quality);
  const [bytes, joiner] = [encoder.finalize().slice(), new PacketJoiner()];
  const headers: Uint8Array[] = [];
  let at = 0;
  while (headers.length < 3) headers.push(...joiner.add(parsePage(bytes.subarray(at, (at += pageSize(bytes, at))))));
  return { quality, headers, headerBytes: at };
}

/** Vorbis aims at a quality, and states the bit rate that this usually takes. */
function setupForBitrate(encoder: Encoder, format: AudioFormat, bitrate: number): Setup {
  let [low, high] = [MIN_QUALITY, MAX_QUALITY];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const { quality, headers } = setupAt(encoder, format, (low + high) / 2);
    if (viewOf(headers[0]).getInt32(NOMINAL_BITRATE_OFFSET, true) < 1000 * bitrate) low = quality;
    else high = quality;
  }
  return setupAt(encoder, format, (low + high) / 2);
}

/** The files of a batch mostly share a few. */
const setups = new Map<string, Setup>();

async function setupFor({ bitrate, quality = 0 }: PackingRequest, format: AudioFormat): Promise<Setup> {
  const key = [format.sampleRate, format.channels, bitrate, quality].join();
  if (!setups.has(key)) {
    const encoder = await VORBIS_ENCODERS.take();
    setups.set(key, bitrate ? setupForBitrate(encoder, format, bitrate) : setupAt(encoder, format, quality));
    VORBIS_ENCODERS.giveBack(encoder);
  }
  return setups.get(key)!;
}

export const codecHeaders = async (request: PackingRequest, format: AudioFormat): Promise<Uint8Array[]> =>
  (await setupFor(request, format)).headers;

/** ffmpeg takes the wrong length from a stream of one page, so its first two packets get a page of their own. */
function inTwoPages(bytes: Uint8Array, headers: Uint8Array[]): Uint8Array {
  const page = parsePage(bytes);
  if (!(page.flags & LAST_PAGE)) return bytes;
  const packets = new PacketJoiner().add(page);
  const first = packets.splice(0, 2);
  const count = describeVorbis(headers).createCounter();
  const granule = first.reduce((sum, packet) => sum + count(packet), 0);
  if (packets.length === 0 || granule > page.granule) return bytes;
  return concatBytes([
    ...pagesOf(first, { ...page, flags: 0, granule }),
    ...pagesOf(packets, { ...page, sequence: page.sequence + 1 }),
  ]);
}

export async function createPacker({ request, format, emit }: PackerSetup): Promise<Packer> {
  const { quality, headers, headerBytes } = await setupFor(request, format);
  let encoder: Encoder | undefined = await VORBIS_ENCODERS.take();
  configure(encoder, format, quality);
  let [bytesToSkip, byteCount] = [headerBytes, 0];
  async function code(block: Int32Array, ends: boolean): Promise<void> {
    const bytes = encodeSamples(encoder!, block, format.channels, ends);
    const pages = bytes.subarray(bytesToSkip);
    bytesToSkip -= bytes.length - pages.length;
    if (pages.length === 0) return;
    const audio = byteCount === 0 ? inTwoPages(pages, headers) : pages;
    byteCount += audio.length;
    await emit(audio);
  }
  return blockPacker(BLOCK_FRAMES * format.channels, {
    take: (block) => code(block, false),
    finish: (block) => code(block, true).then(() => ({ byteCount })),
    close() {
      if (encoder) VORBIS_ENCODERS.giveBack(encoder);
      encoder = undefined;
    },
  });
}
