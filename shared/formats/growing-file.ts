import type { PackedAudio, Packer, PackingRequest } from '../codecs/packer.ts';
import { codecHeaders, createPacker } from '../codecs/packing.ts';
import { bytesForFrames, framesInBytes } from '../codecs/table.ts';
import { TrackEncoder } from '../codecs/track-encoder.ts';
import { demand } from '../errors.ts';
import { NO_BYTES } from '../io/bytes.ts';
import type { ByteSink } from '../io/sink.ts';
import { MemorySource } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import type { AudioFormat, Container } from '../model/audio.ts';
import { emptyMetadata, type Metadata } from '../model/metadata.ts';
import { statedChannelMask } from '../model/parts/channel-layout.ts';
import { CONTAINER_TABLE, countsWholeBlocks } from './capabilities.ts';
import { formatOf, planFile } from './containers.ts';
import type { FilePlan } from './document.ts';
import { embedInNewFile } from './embedded/write.ts';
import { FileWriter } from './file-writer.ts';
import { updateId3 } from './id3-metadata.ts';

/** This near to its limit, a write may be the one that a container cannot hold. */
const NEAR_LIMIT_BYTES = 256 * MEBIBYTE;

/** A packer keeps only the valid bits, and would cut the others off. */
function roundedTo(bits: number, samples: Float64Array): Float64Array {
  const scale = 2 ** (bits - 1);
  return bits % 8 === 0 ? samples : samples.map((sample) => Math.round(sample * scale) / scale);
}

/** A file whose audio arrives piece by piece: a head, the audio, and at the end the tail and the true head. */
export class GrowingFile {
  readonly #sink: ByteSink;
  readonly #writer: FileWriter;
  readonly #format: AudioFormat;
  readonly #encoder: TrackEncoder;
  /** `Infinity` if not known. */
  readonly #promisedFrames: number;
  #container: Container;
  #headMetadata = emptyMetadata();
  #audioBytes = 0;
  #frames = 0;
  #packer: Packer | undefined;
  #codecHeaders: Uint8Array[] | undefined;

  constructor(sink: ByteSink, container: Container, format: AudioFormat, promisedFrames: number) {
    this.#sink = sink;
    this.#writer = new FileWriter(sink, new MemorySource(NO_BYTES));
    this.#container = container;
    this.#format = format;
    this.#promisedFrames = promisedFrames;
    this.#encoder = new TrackEncoder(format);
  }

  /** `request` is due where the container packs its audio. */
  async begin(metadata: Metadata, request?: PackingRequest): Promise<void> {
    const { hasChunks, mayOmitLength } = CONTAINER_TABLE[this.#container];
    this.#codecHeaders = request && (await codecHeaders(request, this.#format));
    this.#packer = request && (await createPacker(request, this.#format, (bytes) => this.#writeAudio(bytes)));
    // On a seekable sink, chunks are written at the end.
    this.#headMetadata =
      this.#sink.seekable && hasChunks
        ? { ...emptyMetadata(), channelMask: metadata.channelMask, speakers: metadata.speakers }
        : metadata;
    const isPromised = this.#promisedFrames < Infinity;
    if (isPromised) this.#container = this.#plan(metadata, this.#promisedFrames).container;
    // Until it is patched, a head that states no length is one that readers see through.
    const unstated = mayOmitLength ? Infinity : 0;
    const frames = isPromised && !this.#sink.seekable ? this.#promisedFrames : unstated;
    await this.#writer.writeHead(this.#plan(this.#headMetadata, frames));
  }

  async append(samples: Float64Array): Promise<void> {
    const frames = this.#frames + samples.length / this.#format.channels;
    demand(
      this.#sink.seekable || frames <= this.#promisedFrames,
      `the header states ${this.#promisedFrames} frames, but ${frames} were written`,
    );
    // Planning refuses a file that is too large, before any more of it is written.
    if (bytesForFrames(this.#format, frames) > CONTAINER_TABLE[this.#container].mostBytes - NEAR_LIMIT_BYTES)
      this.#plan(this.#headMetadata, frames);
    if (this.#packer) await this.#packer.push(this.#encoder.push(roundedTo(this.#format.bitsPerSample, samples)));
    else await this.#writeAudio(this.#encoder.push(samples));
    this.#frames = frames;
  }

  /** Makes the head state the audio that has been written so far. That of packed audio leaves the length open. */
  async patchHead(): Promise<void> {
    await this.#packer?.flush?.();
    if (!this.#sink.seekable || this.#packer) return;
    const frames = framesInBytes(this.#format, this.#audioBytes);
    await this.#writer.writeHead(this.#plan(this.#headMetadata, frames), this.#audioBytes);
  }

  async finish(metadata: Metadata): Promise<void> {
    const isAsPromised =
      this.#sink.seekable || this.#promisedFrames === Infinity || this.#frames === this.#promisedFrames;
    demand(isAsPromised, `the header states ${this.#promisedFrames} frames, but ${this.#frames} were written`);
    await this.#writeAudio(this.#encoder.finish());
    const packed = await this.#packer?.finish();
    this.close();
    if (CONTAINER_TABLE[this.#container].numbersPages) return;
    await this.#writer.finish(this.#plan(metadata, this.#frames, packed), this.#audioBytes);
  }

  /** Lets go of its encoder. */
  close(): void {
    this.#packer?.close();
  }

  #plan(stated: Metadata, realFrames: number, packed?: PackedAudio): FilePlan {
    const format = this.#format;
    const channelMask = statedChannelMask(stated.channelMask ?? 0, format.channels);
    const { metadata, id3, added } = embedInNewFile(this.#container, format, realFrames, { ...stated, channelMask });
    const audioBytes = bytesForFrames(format, realFrames);
    return planFile({
      container: this.#container,
      format,
      frames: countsWholeBlocks(this.#container, format) ? framesInBytes(format, audioBytes) : realFrames,
      audioBytes,
      packed,
      codecHeaders: this.#codecHeaders,
      metadata,
      id3: updateId3(id3, metadata, metadata, { needsId3: formatOf(this.#container).needsId3, isAdded: true }),
      vendorChunks: added,
      carry: true,
      original: null,
      audioKept: false,
      openEnded: this.#sink.seekable
        ? { mayOutgrowRiff: this.#promisedFrames === Infinity, leastHeadBytes: this.#writer.audioOffset }
        : undefined,
    });
  }

  async #writeAudio(bytes: Uint8Array): Promise<void> {
    if (bytes.length > 0) await this.#writer.audioSink.write(this.#writer.audioOffset + this.#audioBytes, bytes);
    this.#audioBytes += bytes.length;
  }
}
