import { viewOf } from '../../io/bytes.ts';
import { OPUS_RATE } from '../../model/audio.ts';
import { factorOf } from '../../model/measurements.ts';
import { hasLayout, OPUS_HEAD, type Stream } from './stream.ts';

/** By the count of channels: for each of WAV's, the one of Vorbis' order (Vorbis I, section 4.3.9). */
const VORBIS_ORDERS: Partial<Record<number, number[]>> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};

export interface PacketDecoder {
  /** How much audio it needs to have heard before its output is right. */
  prerollFrames: number;
  /**
   * Absent where the preroll makes its output exact. Otherwise it starts afresh at each multiple of this, whatever was
   * read before, so that a frame always has the same value.
   */
  restartFrames?: number;
  restart(): Promise<void>;
  /** The channels, in WAV's order; null if a packet is broken. */
  decode(packets: Uint8Array[]): Promise<Float32Array[] | null>;
}

const inWavOrder = (stream: Stream, planes: Float32Array[]): Float32Array[] =>
  (hasLayout(stream) && VORBIS_ORDERS[stream.channels]?.map((channel) => planes[channel])) || planes;

async function vorbisDecoder(stream: Stream): Promise<PacketDecoder> {
  const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
  const decoder = new OggVorbisDecoder();
  await decoder.ready;
  // The library takes pages as its own parser gives them, and reads only these fields.
  type Pages = Parameters<typeof decoder.decodeOggPages>[0];
  const [first, , vorbisSetup] = stream.headers;
  const pageOf = (packets: Uint8Array[]): object => ({
    data: [],
    codecFrames: packets.map((data) => ({ data, header: { vorbisSetup } })),
  });
  await decoder.decodeOggPages([{ data: first, codecFrames: [] }] as unknown as Pages);
  return {
    prerollFrames: 1,
    async restart() {},
    async decode(packets) {
      const { channelData, errors } = await decoder.decodeOggPages([pageOf(packets)] as Pages);
      return errors.length > 0 ? null : inWavOrder(stream, channelData);
    },
  };
}

async function opusDecoder(stream: Stream): Promise<PacketDecoder> {
  const { OpusDecoder } = await import('opus-decoder');
  const [{ channels }, [head]] = [stream, stream.headers];
  const { family, streams, table, gain } = OPUS_HEAD;
  const mapping = head[family] !== 0 && {
    streamCount: head[streams],
    coupledStreamCount: head[streams + 1],
    channelMappingTable: [...head.subarray(table, table + channels)],
  };
  const decoder = new OpusDecoder({ channels, preSkip: 0, ...mapping });
  await decoder.ready;
  const factor = factorOf(viewOf(head).getInt16(gain, true) / 256);
  let isFresh = true;
  return {
    prerollFrames: OPUS_RATE / 2,
    restartFrames: 4 * OPUS_RATE,
    async restart() {
      if (!isFresh) await decoder.reset();
    },
    async decode(packets) {
      isFresh = false;
      const { channelData, errors } = decoder.decodeFrames(packets);
      const planes = factor === 1 ? channelData : channelData.map((plane) => plane.map((sample) => sample * factor));
      return errors.length > 0 ? null : inWavOrder(stream, planes);
    },
  };
}

export const createDecoder = (stream: Stream): Promise<PacketDecoder> =>
  stream.codec === 'opus' ? opusDecoder(stream) : vorbisDecoder(stream);
