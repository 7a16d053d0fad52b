import { codecOf } from '../codecs/table.ts';
import { TrackDecoder } from '../codecs/track-decoder.ts';
import { demand, EarmarkError, type Warning } from '../errors.ts';
import { keepRecent } from '../io/recent.ts';
import type { ByteSource } from '../io/source.ts';
import type { AudioFormat, AudioTrack } from '../model/audio.ts';

/** A track and the bytes of its file. */
export interface AudioSource {
  track: AudioTrack;
  bytes: ByteSource;
  /** What errors call it, if it is not the file that the job as a whole names. */
  name?: string;
  /** One that outlasts this reading, as some codecs can seek only from the states that they have passed. */
  decoder?: TrackDecoder;
}

/** By the numbers that an edit list gives them. An array will do. */
export type AudioSources = Readonly<Record<number, AudioSource | undefined>>;

/** Keeps memory the same however many files are joined. */
const MAX_DECODERS = 64;

/** The bytes of one sample, for formats that give each sample bytes of its own: PCM and G.711. */
export const sampleWidth = (format: AudioFormat): number => codecOf(format).block(format).bytes / format.channels;

/** Whether the kernels read and write this format themselves. Others go through their codec. */
export function isKernelPcm(format: AudioFormat): boolean {
  const { kind, bits } = codecOf(format);
  return (kind === 'float' || (kind === 'integer' && bits <= 32)) && sampleWidth(format) * 8 === bits;
}

/** The one place where sources' bytes are read. It serves one read at a time. */
export class SourceReader {
  /** What was wrong with the audio that has been read. */
  readonly warnings: Warning[] = [];
  readonly #sources: AudioSources;
  readonly #decoders = new Map<number, TrackDecoder>();

  constructor(sources: AudioSources) {
    this.#sources = sources;
  }

  track(number: number): AudioTrack {
    return this.#source(number).track;
  }

  /** Fills `target` with frames as they are stored, or unpacked, for a format that has a `sampleWidth`. */
  async readStored(number: number, startFrame: number, target: Uint8Array): Promise<void> {
    const source = this.#source(number);
    const { name } = source;
    const [bytes, track] = source.track.packing ? this.#decoder(number).unpacked : [source.bytes, source.track];
    const offset = track.offset + startFrame * track.format.channels * sampleWidth(track.format);
    const known = this.warnings.length;
    const byteCount = await bytes.read(offset, target);
    this.#nameWarnings(number, known);
    if (byteCount < target.length) throw cutShort(name, offset + byteCount);
  }

  /** Fills `target` with the bytes of a source's file. */
  async readBytes(number: number, offset: number, target: Uint8Array): Promise<void> {
    const { bytes, name } = this.#source(number);
    const byteCount = await bytes.read(offset, target);
    if (byteCount < target.length) throw cutShort(name, offset + byteCount);
  }

  /** Fills `target` with samples from the source's codec. */
  async readDecoded(number: number, startFrame: number, target: Float64Array): Promise<void> {
    const { track, name } = this.#source(number);
    const known = this.warnings.length;
    const frames = await this.#decoder(number).read(startFrame, target);
    this.#nameWarnings(number, known);
    if (frames * track.format.channels < target.length) throw cutShort(name);
  }

  /** Warnings are shown under the first source's name, so those from `first` on say which other one they are about. */
  #nameWarnings(number: number, first: number): void {
    const { name } = this.#source(number);
    if (number === 0 || name === undefined || first === this.warnings.length) return;
    const named = this.warnings.splice(first).map((each) => ({ ...each, message: `${name}: ${each.message}` }));
    this.warnings.push(...named.filter(({ message }) => !this.warnings.some((each) => each.message === message)));
  }

  #decoder(number: number): TrackDecoder {
    const { track, bytes, decoder: kept } = this.#source(number);
    const decoder = kept ?? this.#decoders.get(number) ?? new TrackDecoder(bytes, track, this.warnings);
    keepRecent(this.#decoders, number, decoder, MAX_DECODERS);
    return decoder;
  }

  #source(number: number): AudioSource {
    const source = this.#sources[number];
    demand(source !== undefined, `the edits use source ${number}, which was not given`);
    return source;
  }
}

function cutShort(name: string | undefined, offset?: number): EarmarkError {
  const message = 'its audio ends sooner than it should; the file is cut short or has changed';
  return EarmarkError.from(new EarmarkError('io', message, { offset }), name);
}
