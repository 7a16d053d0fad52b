import { EarmarkError } from '../errors.ts';
import { piecesLength, writePieces } from '../io/pieces.ts';
import type { ByteSink } from '../io/sink.ts';
import type { ByteSource } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import type { FilePlan } from './document.ts';

/**
 * Every new file is written in these steps: a head, the audio, the head again if the plan has changed, and the tail.
 * Where the audio's size is known beforehand the first head is the true one, so the sink need not seek.
 */
export class FileWriter {
  readonly #sink: ByteSink;
  readonly #source: ByteSource;
  #written: FilePlan | undefined;
  #audioOffset = 0;
  #audioSink: ByteSink | undefined;

  /** The plans' pieces that are ranges lie in `source`. */
  constructor(sink: ByteSink, source: ByteSource) {
    this.#sink = sink;
    this.#source = source;
  }

  /** Where the audio starts, once a head is written. */
  get audioOffset(): number {
    return this.#audioOffset;
  }

  /** Takes the audio, once a head is written. */
  get audioSink(): ByteSink {
    return (this.#audioSink ??= this.#written?.audioSink?.(this.#sink) ?? this.#sink);
  }

  /** Writes the first head, or a truer one over it. If that is longer, the `audioBytes` behind it move up. */
  async writeHead(plan: FilePlan, audioBytes = 0): Promise<void> {
    const length = piecesLength(plan.head);
    if (length > this.#audioOffset && audioBytes > 0) await this.#moveAudio(length, audioBytes);
    this.#audioOffset = length;
    this.#written = plan;
    await writePieces(this.#source, plan.head, this.#sink, 0);
  }

  /** Ends the file by the plan that knows the audio. On a sink that cannot seek, the first head stands. */
  async finish(plan: FilePlan, audioBytes: number): Promise<void> {
    if (plan !== this.#written && this.#sink.seekable) await this.writeHead(plan, audioBytes);
    await writePieces(this.#source, plan.tail, this.#sink, this.#audioOffset + audioBytes);
  }

  async #moveAudio(offset: number, audioBytes: number): Promise<void> {
    if (!this.#sink.read) {
      throw new EarmarkError(
        'usage',
        'the header has outgrown its room; set the metadata before the first write, or give the sink a read method',
      );
    }
    const buffer = new Uint8Array(MEBIBYTE);
    for (let end = audioBytes; end > 0; end -= buffer.length) {
      const start = Math.max(0, end - buffer.length);
      const part = buffer.subarray(0, end - start);
      await this.#sink.read(this.#audioOffset + start, part);
      await this.#sink.write(offset + start, part);
    }
  }
}
