import { USUAL_FLAC_LEVEL } from '../../model/audio.ts';
import { Md5 } from '../md5/md5.ts';
import { pcmFrameBytes, type PackedAudio, type Packer, type PackerSetup, type PackingThreads } from '../packer.ts';
import { RUN_BYTES, type Settings } from './encode-run.ts';
import { PACKET_FRAMES } from './packet-header.ts';
import { createRingMemory, RunRing, type RingMemory } from './run-ring.ts';
import { lowerSamples, type StreamInfo } from './stream.ts';

/** When there are this many, every second one goes. */
const MAX_SEEK_POINTS = 2048;

/** Where a packet starts: its first frame, and its offset from the first packet. */
export interface SeekPoint {
  frame: number;
  offset: number;
}

export interface PackedFlac extends PackedAudio {
  info: StreamInfo;
  /** Evenly spaced. */
  seekPoints: SeekPoint[];
}

export class FlacPacker implements Packer {
  readonly #settings: Settings;
  readonly #emit: (bytes: Uint8Array) => Promise<void>;
  readonly #ring: RunRing;
  readonly #slots: number;
  readonly #frameBytes: number;
  readonly #runBytes: number;
  readonly #md5 = new Md5();
  readonly #sizes = { leastPacketBytes: Infinity, mostPacketBytes: 0 };
  #seekPoints: SeekPoint[] = [];
  #runsPerSeekPoint = 1;
  /** The PCM in the run that is being filled. */
  #heldBytes = 0;
  /** Those of all runs that were submitted. */
  #frames = 0;
  #byteCount = 0;
  #submitted = 0;
  #emitted = 0;
  #threadFailure: unknown;

  constructor(settings: Settings, emit: (bytes: Uint8Array) => Promise<void>, threads?: PackingThreads) {
    const memory = createRingMemory(settings, threads?.count ?? 1);
    this.#settings = settings;
    this.#emit = emit;
    this.#ring = new RunRing(memory);
    this.#slots = memory.slots;
    this.#frameBytes = pcmFrameBytes(settings);
    this.#runBytes = RUN_BYTES - (RUN_BYTES % (PACKET_FRAMES * this.#frameBytes));
    for (let helper = 1; helper < (threads?.count ?? 1); helper++)
      threads?.run({ codec: 'flac', input: memory }).catch((error: unknown) => (this.#threadFailure = error));
  }

  async push(pcm: Uint8Array): Promise<void> {
    for (let at = 0; at < pcm.length;) {
      const part = pcm.subarray(at, at + this.#runBytes - this.#heldBytes);
      this.#ring.pcmOf(this.#submitted).set(part, this.#heldBytes);
      this.#heldBytes += part.length;
      at += part.length;
      if (this.#heldBytes === this.#runBytes) await this.#submit(this.#slots - 1);
    }
  }

  /** Emits every packet that is whole. Only the last of a stream may be short, so the rest must wait. */
  async flush(): Promise<void> {
    const wholeBytes = this.#heldBytes - (this.#heldBytes % (PACKET_FRAMES * this.#frameBytes));
    if (wholeBytes === 0) return;
    const rest = this.#ring.pcmOf(this.#submitted).slice(wholeBytes, this.#heldBytes);
    this.#heldBytes = wholeBytes;
    await this.#submit(0);
    await this.push(rest);
  }

  async finish(): Promise<PackedFlac> {
    await this.#submit(0);
    const { sampleRate, channels, bitsPerSample } = this.#settings;
    const { mostPacketBytes } = this.#sizes;
    const info: StreamInfo = {
      leastPacketFrames: PACKET_FRAMES,
      mostPacketFrames: PACKET_FRAMES,
      leastPacketBytes: Math.min(this.#sizes.leastPacketBytes, mostPacketBytes),
      mostPacketBytes,
      sampleRate,
      channels,
      bitsPerSample,
      frames: this.#frames,
      md5: this.#md5.digest(),
    };
    return { info, byteCount: this.#byteCount, seekPoints: this.#seekPoints };
  }

  close(): void {
    this.#ring.close();
  }

  /** Submits the run that is held. Then emits what is coded, and codes or waits until at most `mostWaiting` runs are left in the ring. */
  async #submit(mostWaiting: number): Promise<void> {
    const ring = this.#ring;
    if (this.#heldBytes > 0) {
      const pcm = ring.pcmOf(this.#submitted).subarray(0, this.#heldBytes);
      ring.submit(this.#submitted++, pcm.length, this.#frames / PACKET_FRAMES);
      this.#frames += pcm.length / this.#frameBytes;
      this.#heldBytes = 0;
      const { bitsPerSample } = this.#settings;
      this.#md5.update(bitsPerSample % 8 ? lowerSamples(pcm.slice(), bitsPerSample) : pcm);
    }
    while (this.#emitted < this.#submitted) {
      const coded = ring.result(this.#emitted);
      if (coded) {
        this.#addSeekPoint();
        this.#sizes.leastPacketBytes = Math.min(this.#sizes.leastPacketBytes, coded.leastPacketBytes);
        this.#sizes.mostPacketBytes = Math.max(this.#sizes.mostPacketBytes, coded.mostPacketBytes);
        this.#byteCount += coded.bytes.length;
        this.#emitted++;
        await this.#emit(coded.bytes);
      } else if (this.#submitted - this.#emitted <= mostWaiting) return;
      else if (!ring.codeNext() && !ring.waitFor(this.#emitted)) {
        // Only the event loop can tell that the thread which has the run has died.
        await new Promise((resolve) => setTimeout(resolve));
        if (this.#threadFailure) throw this.#threadFailure;
      }
    }
  }

  #addSeekPoint(): void {
    if (this.#emitted % this.#runsPerSeekPoint !== 0) return;
    this.#seekPoints.push({ frame: this.#ring.firstPacketOf(this.#emitted) * PACKET_FRAMES, offset: this.#byteCount });
    if (this.#seekPoints.length < MAX_SEEK_POINTS) return;
    this.#seekPoints = this.#seekPoints.filter((_, index) => index % 2 === 0);
    this.#runsPerSeekPoint *= 2;
  }
}

export function createPacker({ request, format, emit, threads }: PackerSetup): FlacPacker {
  const { channels, bitsPerSample, sampleRate } = format;
  return new FlacPacker(
    { channels, bitsPerSample, sampleRate, level: request.level ?? USUAL_FLAC_LEVEL },
    emit,
    threads,
  );
}

export const runTask = (memory: RingMemory): void => new RunRing(memory).serve();
