// LAME and libvorbis. A thread keeps its encoders, since loading one takes longer than coding a short file.
import { createMp3Encoder, createOggEncoder } from 'wasm-media-encoders';
import { concatBytes } from '../../io/bytes.ts';
import { toFloats } from './blocks.ts';

const STEP_FRAMES = 4096;

class EncoderPool<Encoder> {
  readonly #create: () => Promise<Encoder>;
  readonly #idle: Encoder[] = [];

  constructor(create: () => Promise<Encoder>) {
    this.#create = create;
  }

  async take(): Promise<Encoder> {
    return this.#idle.pop() ?? this.#create();
  }

  giveBack(encoder: Encoder): void {
    this.#idle.push(encoder);
  }
}

export const MP3_ENCODERS = new EncoderPool(createMp3Encoder);
export const VORBIS_ENCODERS = new EncoderPool(createOggEncoder);

interface Encoder {
  encode(planes: Float32Array[]): Uint8Array;
  finalize(): Uint8Array;
}

/** The bytes that these samples add to the stream. With `ends`, all that the encoder still holds follows. */
export function encodeSamples(encoder: Encoder, samples: Int32Array, channels: number, ends: boolean): Uint8Array {
  const parts: Uint8Array[] = [];
  const rooms = Array.from({ length: channels }, () => new Float32Array(STEP_FRAMES));
  for (let at = 0; at < samples.length; at += STEP_FRAMES * channels) {
    const step = samples.subarray(at, at + STEP_FRAMES * channels);
    const planes = rooms.map((room, channel) => toFloats(step, channels, channel, room));
    parts.push(encoder.encode(planes).slice());
  }
  return concatBytes(ends ? [...parts, encoder.finalize()] : parts);
}
