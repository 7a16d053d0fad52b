import { codecOf } from '../codecs/table.ts';
import { demand, EarmarkError, namingFile, type Warning } from '../errors.ts';
import type { ByteSink } from '../io/sink.ts';
import { Turns } from '../io/turns.ts';
import { counted } from '../model/describe.ts';
import { emptyMetadata, nextMarkerId, type Marker, type Metadata } from '../model/metadata.ts';
import { isPlainMarker } from '../model/parts/markers.ts';
import { sameValue } from '../model/same-value.ts';
import { checkedMetadata } from '../model/schema.ts';
import { chunkFamilyOf, CONTAINER_TABLE, containerOfPath } from './capabilities.ts';
import { GrowingFile } from './growing-file.ts';
import { byteOrderWarnings } from './new-format.ts';
import { countOvers, toFloats, type ByteOrder, type Samples } from './samples.ts';
import { resolveParams, withoutStaleDepth, type WriterParams } from './writer-params.ts';

export interface WriterOptions extends WriterParams {
  /** What errors call the file. Its extension gives the container, if that is not set. */
  name?: string;
  /** Called once at the end, with whether the file is whole. */
  onClose?: (isWhole: boolean) => Promise<void>;
}

export interface WriteOptions extends ByteOrder {
  /** Makes the header state the new length at once, so that the file is valid even if it is never closed. Later writes keep that length true. */
  patchHeader?: boolean;
}

/**
 * Writes an AIFF, AIFF-C, AU, WAV, RF64, FLAC, MP3 or Ogg. It must end with `close()` or `abort()`, and does not close what it was given.
 * A sink that cannot seek needs `frames` beforehand, or all audio in one write; AU states an unknown size instead.
 */
export class Writer implements AsyncDisposable {
  readonly #sink: ByteSink;
  readonly #options: WriterOptions;
  readonly #turns = new Turns();
  #params: WriterParams;
  #metadata = emptyMetadata();
  /** From `setMarker`. They join the metadata when it is next asked for, so that many calls stay cheap. */
  readonly #newMarkers = new Map<number, Marker>();
  #nextId = 1;
  #fixed: ReturnType<typeof resolveParams> | undefined;
  #file: GrowingFile | undefined;
  /** The single write that will tell a stream's length. It waits for `close()`, so that markers may still come. */
  #onlyWrite: Float64Array | undefined;
  #position = 0;
  #clippedSamples = 0;
  #failure: unknown;
  #statesLength = false;
  #closed = false;

  constructor(sink: ByteSink, options: WriterOptions = {}) {
    this.#sink = sink;
    this.#options = options;
    this.#params = withoutStaleDepth({
      ...options,
      container: options.container ?? containerOfPath(options.name ?? ''),
    });
  }

  get params(): WriterParams {
    const { container, channels, sampleRate, encoding, sampleWidth, bitsPerSample, littleEndian, frames } =
      this.#params;
    return { container, channels, sampleRate, encoding, sampleWidth, bitsPerSample, littleEndian, frames };
  }

  /** What other programs will get wrong in this file, which is known from the first write on, and what has clipped. */
  get warnings(): Warning[] {
    if (!this.#fixed) return [];
    const { container, format } = this.#fixed;
    const message = `${CONTAINER_TABLE[container].name} cannot state this order of speakers, so only Earmark will see it; an export reorders the channels`;
    const hidesOrder = this.#metadata.speakers && chunkFamilyOf(container) === 'wav';
    return [
      ...byteOrderWarnings(container, format),
      ...(hidesOrder ? [{ code: 'misread-elsewhere', message, offset: null }] : []),
      ...(this.#clippedSamples > 0
        ? [{ code: 'clipped', message: `${counted(this.#clippedSamples, 'sample')} clipped`, offset: null }]
        : []),
    ];
  }

  /** Changes parameters, before the first write. */
  setParams(params: WriterParams): void {
    this.#checkOpen();
    demand(!this.#fixed, 'the parameters are fixed from the first write on');
    const isNewEncoding =
      params.encoding !== undefined && this.#params.encoding !== undefined && params.encoding !== this.#params.encoding;
    const old = isNewEncoding ? { ...this.#params, sampleWidth: undefined, bitsPerSample: undefined } : this.#params;
    this.#params = withoutStaleDepth({ ...old, ...params });
  }

  get metadata(): Metadata {
    if (this.#newMarkers.size > 0) {
      const others = this.#metadata.markers.filter(({ id }) => !this.#newMarkers.has(id));
      this.#metadata = checkedMetadata({ ...this.#metadata, markers: [...others, ...this.#newMarkers.values()] });
      this.#newMarkers.clear();
    }
    return this.#metadata;
  }

  /** May be set until closing, unless the header has been written to an Ogg, or to a sink that cannot seek. */
  set metadata(metadata: Metadata) {
    this.#checkTakesMetadata();
    demand(
      !this.#fixed ||
        (metadata.channelMask === this.#metadata.channelMask &&
          sameValue(metadata.speakers ?? null, this.#metadata.speakers ?? null)),
      'the channel layout is fixed from the first write on',
    );
    this.#metadata = checkedMetadata(metadata);
    this.#newMarkers.clear();
    this.#nextId = nextMarkerId(this.#metadata.markers);
  }

  get markers(): Marker[] {
    return this.metadata.markers;
  }

  marker(id: number): Marker | undefined {
    return this.markers.find((marker) => marker.id === id);
  }

  /** Adds a marker, or replaces the one with this id. Gives its id. */
  setMarker({
    id = this.#nextId,
    position,
    length = 0,
    name = '',
    band,
  }: Partial<Marker> & { position: number }): number {
    this.#checkTakesMetadata();
    const marker = { id, position, length, name, ...(band && { band }) };
    // The whole check is slow, and needed only to name the field that is wrong.
    if (!isPlainMarker(marker)) checkedMetadata({ ...emptyMetadata(), markers: [marker] });
    this.#newMarkers.set(id, marker);
    this.#nextId = Math.max(this.#nextId, id + 1);
    return id;
  }

  /** The frames written so far. */
  tell(): number {
    this.#checkOpen();
    return this.#position;
  }

  /** Appends whole frames. The caller may reuse `samples` at once. */
  async write(samples: Samples, options: WriteOptions = {}): Promise<void> {
    this.#checkOpen();
    try {
      await this.#write(samples, options);
    } catch (error) {
      // Even a write that was refused leaves a gap, so the file must not take the place of an old one.
      throw (this.#failure ??= EarmarkError.from(error, this.#options.name));
    }
  }

  /** It throws at once for what it refuses, so that a `close` which does not wait for it knows. */
  #write(samples: Samples, options: WriteOptions): Promise<void> | void {
    if (this.#failure) throw this.#failure;
    const fixed = this.#fixed ?? resolveParams(this.#params);
    const { container, format } = fixed;
    const floats = toFloats(samples, format, options);
    this.#fixed = fixed;
    if (codecOf(format).kind !== 'float') this.#clippedSamples += countOvers(floats);
    this.#position += floats.length / format.channels;
    const tellsLength =
      !this.#sink.seekable &&
      !CONTAINER_TABLE[container].mayOmitLength &&
      (this.#params.frames ?? Infinity) === Infinity;
    if (tellsLength && !this.#onlyWrite) return void (this.#onlyWrite = floats);
    return this.#inTurn(async () => {
      demand(!tellsLength, 'on a stream, the first write fixes the length; give frames beforehand to write more');
      const file = await this.#begin(this.#params.frames ?? Infinity);
      await file.append(floats);
      // What lies behind a stated length is no audio to a reader, so once it is stated it must keep up.
      if (options.patchHeader || (this.#statesLength && !CONTAINER_TABLE[container].packing)) await file.patchHead();
      this.#statesLength ||= options.patchHeader === true;
    });
  }

  /** Writes the metadata and the final sizes. It fails if any write has; a file opened by path is then left as it was. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    try {
      await this.#inTurn(async () => {
        const file = await this.#begin(this.#onlyWrite ? this.#position : (this.#params.frames ?? 0));
        if (this.#onlyWrite) await file.append(this.#onlyWrite);
        await file.finish(this.metadata);
      });
    } catch (error) {
      await this.#options.onClose?.(false);
      throw error;
    }
    await this.#options.onClose?.(true);
  }

  /** Gives the file up. One opened by path is removed, or left as it was before. */
  async abort(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#turns.take(async () => {
      this.#file?.close();
      await this.#options.onClose?.(false);
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #checkOpen(): void {
    if (this.#closed) throw EarmarkError.from(new EarmarkError('usage', 'the writer is closed'), this.#options.name);
  }

  #checkTakesMetadata(): void {
    this.#checkOpen();
    demand(
      !this.#fixed ||
        (this.#sink.seekable && !CONTAINER_TABLE[this.#fixed.container].numbersPages) ||
        this.#onlyWrite !== undefined,
      'the header is written and cannot change; set the metadata before the first write',
    );
  }

  /** After one failure the file has a gap, so all later work fails too. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    return this.#turns.take(async () => {
      if (this.#failure) throw this.#failure;
      await namingFile(this.#options.name, work).catch((error: unknown) => {
        throw (this.#failure = error);
      });
    });
  }

  async #begin(frames: number): Promise<GrowingFile> {
    if (this.#file) return this.#file;
    const { container, format, packing } = this.#fixed ?? resolveParams(this.#params);
    this.#file = new GrowingFile(this.#sink, container, format, frames);
    await this.#file.begin(this.metadata, packing);
    return this.#file;
  }
}
