// Lossy encoders take 32-bit integers, so that audio beyond full scale is dealt with as it is for any integer format.
import type { Packer } from '../packer.ts';

const FULL_SCALE = 2 ** 31;

/** One channel of interleaved samples, as floats. With `channels` at 1 it is all of them. */
export function toFloats(samples: Int32Array, channels: number, channel = 0, room?: Float32Array): Float32Array {
  const frames = samples.length / channels;
  const plane = room?.subarray(0, frames) ?? new Float32Array(frames);
  for (let frame = 0; frame < plane.length; frame++) plane[frame] = samples[frame * channels + channel] / FULL_SCALE;
  return plane;
}

export interface BlockCoder extends Pick<Packer, 'close'> {
  /** Takes a whole block, which more audio follows. The array is used again afterwards. */
  take(block: Int32Array): Promise<void>;
  /** Takes the last block, which may have any length up to a whole one. */
  finish(block: Int32Array): ReturnType<Packer['finish']>;
}

/** Cuts PCM into equal blocks, since an encoder's bytes can depend on how its input arrives. */
export function blockPacker(blockSamples: number, coder: BlockCoder): Packer {
  const block = new Int32Array(blockSamples);
  const bytes = new Uint8Array(block.buffer);
  let heldBytes = 0;
  return {
    async push(pcm) {
      for (let at = 0; at < pcm.length;) {
        if (heldBytes === bytes.length) {
          await coder.take(block);
          heldBytes = 0;
        }
        const part = pcm.subarray(at, at + bytes.length - heldBytes);
        bytes.set(part, heldBytes);
        heldBytes += part.length;
        at += part.length;
      }
    },
    finish: () => coder.finish(block.subarray(0, heldBytes / block.BYTES_PER_ELEMENT)),
    close: () => coder.close(),
  };
}
