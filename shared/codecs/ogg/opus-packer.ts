import { Application, createEncoder, type OpusEncoderHandle } from 'libopus-wasm';
import { concatBytes, latin1Bytes, viewOf } from '../../io/bytes.ts';
import { OPUS_RATE, type AudioFormat } from '../../model/audio.ts';
import { blockPacker, toFloats } from '../lossy/blocks.ts';
import type { Packer, PackerSetup, PackingRequest } from '../packer.ts';
import { LAST_PAGE, MAX_SEGMENTS, pagesOf, segmentCount } from './page.ts';
import { OPUS_HEAD, SIGNATURES } from './stream.ts';

const PACKET_FRAMES = OPUS_RATE / 50;
const PAGE_PACKETS = 50;

const openEncoder = ({ bitrate = 0 }: PackingRequest, { channels }: AudioFormat): Promise<OpusEncoderHandle> =>
  createEncoder({
    application: Application.Audio,
    channels: channels as 1 | 2,
    sampleRate: OPUS_RATE,
    frameSize: PACKET_FRAMES,
    bitrate: Math.round(1000 * bitrate),
    complexity: 10,
    vbr: true,
    vbrConstraint: false,
  });

export async function codecHeaders(request: PackingRequest, format: AudioFormat): Promise<Uint8Array[]> {
  const encoder = await openEncoder(request, format);
  const head = new Uint8Array(OPUS_HEAD.streams);
  head.set(latin1Bytes(SIGNATURES.opus.first));
  head.set([1, format.channels], OPUS_HEAD.version);
  viewOf(head).setUint16(OPUS_HEAD.preSkip, encoder.getLookahead(), true);
  viewOf(head).setUint32(OPUS_HEAD.rate, OPUS_RATE, true);
  encoder.free();
  return [head];
}

export async function createPacker({ request, format, emit }: PackerSetup): Promise<Packer> {
  const encoder = await openEncoder(request, format);
  const packetSamples = PACKET_FRAMES * format.channels;
  const packets: Uint8Array[] = [];
  let [granule, segments, sequence, byteCount] = [0, 0, 0, 0];

  async function endPage(flags: number, end: number): Promise<void> {
    const page = concatBytes(pagesOf(packets.splice(0), { flags, granule: end, serial: 0, sequence: sequence++ }));
    segments = 0;
    byteCount += page.length;
    await emit(page);
  }

  async function take(block: Int32Array): Promise<void> {
    const packet = encoder.encodeFloat(toFloats(block, 1));
    if (packets.length === PAGE_PACKETS || segments + segmentCount(packet) > MAX_SEGMENTS) await endPage(0, granule);
    packets.push(packet);
    segments += segmentCount(packet);
    granule += PACKET_FRAMES;
  }

  return blockPacker(packetSamples, {
    take,
    async finish(rest) {
      const end = granule + rest.length / format.channels + encoder.getLookahead();
      const block = new Int32Array(packetSamples);
      for (block.set(rest); granule < end; block.fill(0)) await take(block);
      await endPage(LAST_PAGE, end);
      return { byteCount };
    },
    close: () => encoder.free(),
  });
}
