import { SourceWindow } from '../../io/source-window.ts';
import type { ByteSource } from '../../io/source.ts';
import type { OggLink } from '../../model/audio.ts';
import { firstIndexWhere } from '../../model/binary-search.ts';
import { interleave, type Run } from '../lossy/runs.ts';
import { createDecoder, type PacketDecoder } from './decoders.ts';
import { MAX_DRIFT_FRAMES, PageIndex } from './page-index.ts';
import { isSound, PacketJoiner, pageAt } from './page.ts';
import { readStream, type Stream } from './stream.ts';

type OnDamage = (start: number, end: number, offset: number) => void;

/** Decodes one stream of an Ogg, a page at a time, at the stream's own rate. */
export class LinkRuns {
  readonly #link: OggLink;
  readonly #stream: Stream;
  readonly #decoder: PacketDecoder;
  readonly #channels: number;
  readonly #onDamage: OnDamage;
  readonly #window: SourceWindow;
  readonly #index: PageIndex;
  /** The entry that the decoder is ready for. */
  #next = -1;

  private constructor(
    window: SourceWindow,
    link: OggLink,
    stream: Stream,
    decoder: PacketDecoder,
    channels: number,
    onDamage: OnDamage,
  ) {
    this.#window = window;
    this.#link = link;
    this.#stream = stream;
    this.#decoder = decoder;
    this.#channels = channels;
    this.#onDamage = onDamage;
    this.#index = new PageIndex(window, stream);
  }

  /** `channels` are the track's, which may be more than the link's. */
  static async open(source: ByteSource, link: OggLink, channels: number, onDamage: OnDamage): Promise<LinkRuns> {
    const window = new SourceWindow(source, link.endOffset);
    const stream = await readStream(window, link.offset);
    return new LinkRuns(window, link, stream, await createDecoder(stream), channels, onDamage);
  }

  async runAt(frame: number): Promise<Run> {
    const { firstGranule, frames, endOffset } = this.#link;
    await this.#index.extendTo(firstGranule + frame);
    const { entries } = this.#index;
    const number = firstIndexWhere(entries, ({ end }) => end > firstGranule + frame);
    const entry = entries.at(number);
    const gapStart = number > 0 ? entries[number - 1].end - firstGranule : 0;
    const start = entry ? entry.start - firstGranule : frames;
    if (entry ? entry.followsDamage : frames - gapStart > MAX_DRIFT_FRAMES)
      this.#onDamage(gapStart, start, entry?.offset ?? endOffset);
    if (!entry || frame < start) return { start: gapStart, end: start, samples: null };

    const end = entry.end - firstGranule;
    const planes = await this.#decodeInTurn(number);
    if (!planes) this.#onDamage(start, end, entry.offset);
    // Mono plays from both front speakers.
    const spread = Array.from(
      { length: this.#channels },
      (_, channel) => planes?.[channel === 1 && planes.length === 1 ? 0 : channel],
    );
    return { start, end, samples: planes && interleave(spread, end - start) };
  }

  async #decodeInTurn(number: number): Promise<Float32Array[] | null> {
    const { entries } = this.#index;
    const { restartFrames } = this.#decoder;
    const blockOf = (at: number): number => (restartFrames ? Math.floor(entries[at].start / restartFrames) : 0);
    const restartsAt = (at: number): boolean =>
      at === 0 || entries[at].followsDamage || blockOf(at - 1) !== blockOf(at);
    let first = number;
    while (restartFrames && first !== this.#next && !restartsAt(first)) first--;
    let preroll = first === this.#next && !restartsAt(first) ? null : await this.#prerollOf(first);
    this.#next = -1;
    if (preroll) await this.#decoder.restart();
    let planes: Float32Array[] | null = null;
    for (let at = first; at <= number; at++, preroll = null) {
      const packets = await this.#packetsOf(at);
      // With nothing before it, Vorbis' first packet gives no audio.
      if (preroll?.length === 0 && packets && this.#stream.codec === 'vorbis') preroll = packets.splice(0, 1);
      if (preroll?.length) await this.#decode(preroll);
      planes = packets && (await this.#decode(packets));
    }
    if (planes) this.#next = number + 1;
    return planes;
  }

  /** A packet can be wrong in ways that make its decoder throw. */
  #decode(packets: Uint8Array[]): Promise<Float32Array[] | null> {
    return this.#decoder.decode(packets).catch(() => null);
  }

  /** The last packets before an entry, as many as the decoder needs. */
  async #prerollOf(number: number): Promise<Uint8Array[]> {
    const { entries } = this.#index;
    const count = this.#stream.createCounter();
    const preroll: Uint8Array[] = [];
    let missing = this.#decoder.prerollFrames;
    for (let at = number; at > 0 && missing > 0 && !entries[at].followsDamage; at--) {
      const packets = await this.#packetsOf(at - 1);
      if (!packets) break;
      for (let packet; missing > 0 && (packet = packets.pop()); missing -= Math.max(1, count(packet)))
        preroll.unshift(packet);
    }
    return preroll;
  }

  /** Null if one of its pages is damaged. */
  async #packetsOf(number: number): Promise<Uint8Array[] | null> {
    const { offset, endOffset, count } = this.#index.entries[number];
    const joiner = new PacketJoiner();
    let packets: Uint8Array[] = [];
    for (let at = offset; at < endOffset;) {
      const page = await pageAt(this.#window, at);
      if (!page || !isSound(page)) return null;
      packets = joiner.add({ ...page, bytes: page.bytes.slice() });
      at = page.end;
    }
    return packets.slice(-count).filter(({ length }) => length > 0);
  }
}
