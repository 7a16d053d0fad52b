import { codecOf, findCodec } from '../codecs/table.ts';
import { TrackDecoder } from '../codecs/track-decoder.ts';
import { TrackEncoder } from '../codecs/track-encoder.ts';
import { demand, EarmarkError, namingFile, type Warning } from '../errors.ts';
import { concatBytes } from '../io/bytes.ts';
import { RetainingSource } from '../io/retaining-source.ts';
import type { ByteSource } from '../io/source.ts';
import { toSource, type SourceLike } from '../io/stream-source.ts';
import { Turns } from '../io/turns.ts';
import type { Container, Encoding } from '../model/audio.ts';
import type { ReadOptions } from '../model/export.ts';
import type { Marker, Metadata } from '../model/metadata.ts';
import { readDocument, sniffFormat } from './containers.ts';
import type { AudioDocument } from './document.ts';
import { pcmFormatOf, type ByteOrder } from './samples.ts';

/** A file's parameters. A `Writer` accepts them as they are. */
export interface AudioParams {
  channels: number;
  /** The bytes of one decoded sample. */
  sampleWidth: number;
  /** The valid bits among those. */
  bitsPerSample: number;
  sampleRate: number;
  /** `Infinity` for a stream that does not state its length, until its end is reached. */
  frames: number;
  encoding: string;
  encodingName: string;
  /** What a writer takes where its container cannot hold `encoding`. */
  fallbackEncoding?: Encoding;
}

export interface ReaderOptions extends ReadOptions {
  /** What errors call the file. */
  name?: string;
  /** Called once when the reader closes, or fails to open. */
  onClose?: () => void;
}

/** A read with no end in sight takes its audio in steps of this many samples. */
const STEP_SAMPLES = 1 << 20;

/** Reads the audio and the metadata of an AIFF, AIFF-C, AU, WAV, RF64, FLAC, MP3 or Ogg. It does not close what it was given. */
export class Reader implements AsyncDisposable {
  readonly #source: ByteSource;
  readonly #options: ReaderOptions;
  readonly #turns = new Turns();
  #document: AudioDocument;
  #decoder: TrackDecoder | undefined;
  #position = 0;
  #sawEnd = false;
  #closed = false;

  private constructor(source: ByteSource, document: AudioDocument, options: ReaderOptions) {
    this.#source = source;
    this.#document = document;
    this.#options = options;
  }

  static async open(input: SourceLike, options: ReaderOptions = {}): Promise<Reader> {
    try {
      const given = toSource(input);
      let source = given.seekable ? given : new RetainingSource(given);
      // A lossy file's length is known only at its end.
      if (source instanceof RetainingSource && (await isLossyStream(source))) source = await source.withTail(0);
      let document = await readDocument(source, options);
      // A stream that had to be read to its end is all in memory, and reads as a file does.
      if (source instanceof RetainingSource && isAllRead(document)) {
        source = await source.withTail(0);
        document = await readDocument(source, options);
      } else if (source instanceof RetainingSource) source.stopRetaining();
      return new Reader(source, document, options);
    } catch (error) {
      options.onClose?.();
      throw EarmarkError.from(error, options.name);
    }
  }

  get container(): Container {
    return this.#open().container;
  }

  get params(): AudioParams {
    const { track, encodingName } = this.#open();
    const { channels, bitsPerSample, sampleRate, encoding } = track.format;
    const codec = findCodec(encoding);
    const sampleWidth = Math.ceil((codec?.bits ?? bitsPerSample) / 8);
    const isWide = codec?.kind === 'integer' && codec.bits > 32;
    const fallbackEncoding: Encoding = isWide ? 'float64' : 'pcm16';
    const fallback = (isWide || codec?.kind === 'compressed') && { fallbackEncoding };
    return {
      channels,
      sampleWidth,
      bitsPerSample,
      sampleRate,
      frames: track.frames,
      encoding,
      encodingName,
      ...fallback,
    };
  }

  /** If false, only the parameters and the metadata can be read. */
  get decodable(): boolean {
    return this.#open().decodable;
  }

  /** On a stream, what stands behind the audio appears once the last frame has been read. */
  get metadata(): Metadata {
    return this.#open().metadata;
  }

  get markers(): Marker[] {
    return this.metadata.markers;
  }

  get warnings(): Warning[] {
    return this.#open().warnings;
  }

  marker(id: number): Marker | undefined {
    return this.markers.find((marker) => marker.id === id);
  }

  /** The next frame to be read. */
  tell(): number {
    this.#open();
    return this.#position;
  }

  /** A stream seeks forward only. */
  seek(frame: number): void {
    const { frames } = this.#open().track;
    demand(
      Number.isInteger(frame) && frame >= 0 && frame <= frames,
      `frame ${frame} is outside the audio's 0..${frames}`,
    );
    demand(this.#source.seekable || frame >= this.#position, 'a stream cannot go back; open a file or bytes to seek');
    this.#position = frame;
  }

  rewind(): void {
    this.seek(0);
  }

  /** At most `frames` frames, interleaved, with full scale at 1. Empty at the end. */
  readFloats(frames = Infinity): Promise<Float64Array> {
    return this.#turns.take(() => namingFile(this.#options.name, () => this.#read(frames)));
  }

  /** At most `frames` frames as PCM of `sampleWidth` bytes a sample: signed integers, or floats from a float file. */
  async readBytes(frames = Infinity, order: ByteOrder = {}): Promise<Uint8Array> {
    const floats = await this.readFloats(frames);
    return new TrackEncoder(pcmFormatOf(this.#document.track.format, order)).push(floats);
  }

  close(): Promise<void> {
    return this.#turns.take(async () => {
      if (this.#closed) return;
      this.#closed = true;
      this.#options.onClose?.();
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #open(): AudioDocument {
    if (this.#closed) throw EarmarkError.from(new EarmarkError('usage', 'the reader is closed'), this.#options.name);
    return this.#document;
  }

  async #read(wanted: number): Promise<Float64Array> {
    const { track, encodingName } = this.#open();
    demand(wanted === Infinity || (Number.isInteger(wanted) && wanted >= 0), `${wanted} is no count of frames`);
    codecOf(track.format, encodingName);
    this.#decoder ??= new TrackDecoder(this.#source, track, this.#document.warnings);
    const { channels } = track.format;
    const end = Math.min(this.#position + wanted, track.frames);
    // A stream's stated length is a claim, too uncertain to allocate by.
    const step = this.#source.seekable ? Infinity : Math.ceil(STEP_SAMPLES / channels);
    const parts: Uint8Array[] = [];
    let isCut = false;
    while (this.#position < end && !isCut) {
      const part = new Float64Array(Math.min(step, end - this.#position) * channels);
      const count = await this.#decoder.read(this.#position, part);
      this.#position += count;
      isCut = count * channels < part.length;
      parts.push(new Uint8Array(part.buffer, 0, count * channels * part.BYTES_PER_ELEMENT));
    }
    if (isCut || this.#position === track.frames) await this.#readTail();
    return new Float64Array((parts.length === 1 && !isCut ? parts[0] : concatBytes(parts)).buffer);
  }

  async #readTail(): Promise<void> {
    if (!(this.#source instanceof RetainingSource) || this.#sawEnd) return;
    this.#sawEnd = true;
    const { offset, byteLength, frames } = this.#document.track;
    // Nothing that we read follows FLAC's packets.
    if (this.#document.structure.kind === 'flac') {
      const message = `it is cut short: the header declares ${frames} frames but the audio has ${this.#position}`;
      if (this.#position < frames && frames < Infinity)
        this.#document.warnings.push({ code: 'frame-count-mismatch', message, offset: null });
      this.#document = { ...this.#document, track: { ...this.#document.track, frames: this.#position } };
      return;
    }
    const whole = await this.#source.withTail(Math.min(offset + byteLength, this.#source.size));
    const track = { ...this.#document.track, frames: this.#position };
    this.#document = { ...(await readDocument(whole, this.#options)), track };
  }
}

async function isLossyStream(source: ByteSource): Promise<boolean> {
  const { format } = await sniffFormat(source);
  return Object.values(format?.traits ?? {}).some(({ lossy }) => lossy);
}

/** Whether opening went through every chunk, as it must where there is no audio. */
const isAllRead = ({ structure }: AudioDocument): boolean => structure.kind === 'chunked' && structure.end < Infinity;
