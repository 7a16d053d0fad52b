// Samples that are not what their header says: integers at the bottom of a word or under a float tag, and scaled floats.
import { viewOf } from '../io/bytes.ts';
import type { ByteSource } from '../io/source.ts';
import type { AudioTrack } from '../model/audio.ts';
import type { Unpacker } from './packer.ts';

export function createUnpacker(source: ByteSource, { format, offset, packing }: AudioTrack): Unpacker {
  const { littleEndian, bitsPerSample } = format;
  const width = Math.ceil(bitsPerSample / 8);
  const wordBytes = Math.max(4, width);
  let room = new Uint8Array(0);

  /** Each sample takes the place of its word, or an earlier one. */
  function unpackInPlace(words: DataView, count: number): void {
    for (let index = 0; index < count; index++) {
      const at = index * wordBytes;
      if (packing?.codec === 'scaled-floats') {
        if (wordBytes === 8) words.setFloat64(at, words.getFloat64(at, littleEndian) / packing.fullScale, littleEndian);
        else words.setFloat32(at, words.getFloat32(at, littleEndian) / packing.fullScale, littleEndian);
        continue;
      }
      const sample = words.getInt32(at, littleEndian) << (24 - bitsPerSample);
      words.setUint16(3 * index + (littleEndian ? 1 : 0), sample >> 8, littleEndian);
      words.setUint8(3 * index + (littleEndian ? 0 : 2), sample);
    }
  }

  return {
    async read(at, target) {
      const [first, skipped] = [Math.floor(at / width), at % width];
      const length = Math.ceil((skipped + target.length) / width) * wordBytes;
      if (room.length < length) room = new Uint8Array(length);
      const count = Math.floor((await source.read(offset + first * wordBytes, room.subarray(0, length))) / wordBytes);
      if (packing?.codec !== 'whole-words') unpackInPlace(viewOf(room), count);
      const pcm = room.subarray(skipped, Math.min(count * width, skipped + target.length));
      target.set(pcm);
      return pcm.length;
    },
  };
}
