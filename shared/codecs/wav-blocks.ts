// What WAV's two ADPCMs share: the file chooses the size of a block, and each block starts every channel afresh.
import { EarmarkError } from '../errors.ts';
import type { AudioFormat } from '../model/audio.ts';
import type { Block, Codec } from './codec.ts';
import { fromInt16, toInt16 } from './int16.ts';

/** The format chunk has 16 bits for it. */
const MAX_BLOCK_BYTES = 65535;

/** Codes one channel of the block that starts at byte `at`. */
type ChannelCoder = (bytes: Uint8Array, at: number, channel: number, values: Int16Array) => void;

interface BlockScheme {
  name: string;
  /** For each channel. */
  header: Block;
  /** The frames that so many bytes after the headers hold. In a cut block, a partial round of the channels counts. */
  codedFrames(byteCount: number, channels: number, cut: boolean): number;
  channelDecoder(format: AudioFormat): ChannelCoder;
  /** The block's bytes start as zeros. */
  channelEncoder(format: AudioFormat): ChannelCoder;
}

function blockOf({ name, header, codedFrames }: BlockScheme, format: AudioFormat): Block {
  const { channels, blockBytes: bytes = 0, blockFrames: stated = 0 } = format;
  const least = header.bytes * channels;
  if (!Number.isInteger(bytes) || bytes < least || bytes > MAX_BLOCK_BYTES) {
    throw new EarmarkError(
      'malformed',
      `its ${name} blocks are said to have ${bytes} bytes, but with its channels they need ${least} to ${MAX_BLOCK_BYTES}`,
    );
  }
  const room = header.frames + codedFrames(bytes - least, channels, false);
  return { bytes, frames: Number.isInteger(stated) && stated >= header.frames && stated < room ? stated : room };
}

export function wavBlockCodec(scheme: BlockScheme): Codec {
  return {
    name: scheme.name,
    kind: 'compressed',
    bits: 16,
    hasBlockHeaders: true,
    block: (format) => blockOf(scheme, format),
    framesInCutBlock(format, byteCount) {
      const codeBytes = byteCount - scheme.header.bytes * format.channels;
      if (codeBytes < 0) return 0;
      const present = scheme.header.frames + scheme.codedFrames(codeBytes, format.channels, true);
      return Math.min(present, blockOf(scheme, format).frames);
    },
    createDecoder(format) {
      const { channels } = format;
      const block = blockOf(scheme, format);
      const decodeChannel = scheme.channelDecoder(format);
      const values = new Int16Array(block.frames);
      return {
        decode(bytes, samples) {
          for (let at = 0, start = 0; at < bytes.length; at += block.bytes, start += block.frames * channels) {
            for (let channel = 0; channel < channels; channel++) {
              decodeChannel(bytes, at, channel, values);
              for (let frame = 0, index = start + channel; frame < values.length; frame++, index += channels) {
                samples[index] = fromInt16(values[frame]);
              }
            }
          }
        },
      };
    },
    createEncoder(format) {
      const { channels } = format;
      const block = blockOf(scheme, format);
      const encodeChannel = scheme.channelEncoder(format);
      const values = new Int16Array(block.frames);
      return {
        encode(samples, bytes) {
          bytes.fill(0);
          for (let at = 0, start = 0; at < bytes.length; at += block.bytes, start += block.frames * channels) {
            for (let channel = 0; channel < channels; channel++) {
              for (let frame = 0, index = start + channel; frame < values.length; frame++, index += channels) {
                values[frame] = toInt16(samples[index]);
              }
              encodeChannel(bytes, at, channel, values);
            }
          }
        },
      };
    },
  };
}
