// Where each page's audio lies in time. The packets' lengths are counted, as players do: some programs write granule
// positions that are a little off, so those count only at the start and behind a gap.
import type { SourceWindow } from '../../io/source-window.ts';
import { findPage, isSound, LAST_PAGE, PacketJoiner, pageAt, type PlacedPage } from './page.ts';
import type { Stream } from './stream.ts';

/** A granule position that is further ahead than the longest packet shows a pause in the recording. */
export const MAX_DRIFT_FRAMES = 8192;

/** The packets that end on one page. */
export interface Entry {
  /** The bytes of the pages that hold them. */
  offset: number;
  endOffset: number;
  count: number;
  /** Granule positions. */
  start: number;
  end: number;
  followsDamage: boolean;
}

export class PageIndex {
  readonly entries: Entry[] = [];
  readonly #window: SourceWindow;
  readonly #stream: Stream;
  #offset: number;
  #sequence: number | undefined;
  #joiner = new PacketJoiner();
  #count: ReturnType<Stream['createCounter']>;
  /** Of the page on which the next packet starts. */
  #packetOffset: number;
  #isDamaged = false;

  /** The window ends where the stream does. */
  constructor(window: SourceWindow, stream: Stream) {
    this.#window = window;
    this.#stream = stream;
    this.#offset = this.#packetOffset = stream.audioOffset;
    this.#count = stream.createCounter();
  }

  /** Goes on until it has passed this granule position, or the stream ends. */
  async extendTo(granule: number): Promise<void> {
    while ((this.entries.at(-1)?.end ?? -Infinity) <= granule && this.#offset < this.#window.end) {
      const page = await pageAt(this.#window, this.#offset);
      if (page && this.#add(page)) this.#offset = page.end;
      else {
        this.#offset = (await findPage(this.#window, this.#offset + 1))?.offset ?? this.#window.end;
        if (page || this.#sequence === undefined) this.#restart();
      }
    }
  }

  #restart(): void {
    this.#joiner = new PacketJoiner();
    this.#count = this.#stream.createCounter();
    this.#isDamaged = true;
  }

  /** False if it is damaged. Checking a CRC takes longer than all the rest, so only a page that surprises is checked. */
  #add(page: PlacedPage): boolean {
    if (page.serial !== this.#stream.serial) return false;
    if (page.sequence !== (this.#sequence ?? page.sequence)) this.#restart();
    if (!this.#joiner.isWithinPacket) this.#packetOffset = page.offset;
    const packets = this.#joiner.add(page);
    const frames = packets.reduce((sum, packet) => sum + this.#count(packet), 0);
    const [counted, stated] = [this.entries.at(-1)?.end, page.granule - frames];
    if ((this.#isDamaged || stated !== counted) && !isSound(page)) return false;
    this.#sequence = page.sequence + 1;
    if (packets.length === 0) return true;

    let start = counted ?? stated;
    // The last page's position leaves out the padding.
    if (counted === undefined && page.flags & LAST_PAGE) start = Math.max(0, stated);
    else if (stated - start > (this.#isDamaged ? 0 : MAX_DRIFT_FRAMES)) start = stated;
    const place = { offset: this.#packetOffset, endOffset: page.end, count: packets.length };
    this.entries.push({ ...place, start, end: start + frames, followsDamage: this.#isDamaged });
    this.#packetOffset = page.offset;
    this.#isDamaged = false;
    return true;
  }
}
