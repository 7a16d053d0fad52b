const MAX_BYTES = 16 << 20;
const READS_AT_ONCE = 2;
const RETRY_AFTER_MS = 1500;

type Tile = Int16Array | Float32Array;

/** Pieces of a file that were read for drawing. Of those still to read, only what the latest drawing wanted is read. */
export class TileCache {
  readonly #tiles = new Map<string, Tile>();
  readonly #reading = new Set<string>();
  readonly #events: { onTile: () => void; onError: (error: unknown) => void };
  #wanted = new Map<string, () => Promise<Tile>>();
  #bytes = 0;
  #failedAt = -Infinity;

  constructor(events: { onTile: () => void; onError: (error: unknown) => void }) {
    this.#events = events;
  }

  get(key: string): Tile | undefined {
    return this.#tiles.get(key);
  }

  /** Takes the tiles to have at hand, most urgent first, each with the way to read it. */
  want(wanted: Map<string, () => Promise<Tile>>): void {
    this.#wanted = wanted;
    this.#readMore();
  }

  #readMore(): void {
    if (performance.now() - this.#failedAt < RETRY_AFTER_MS) return;
    for (const [key, read] of this.#wanted) {
      if (this.#reading.size >= READS_AT_ONCE) return;
      if (!this.#tiles.has(key) && !this.#reading.has(key)) void this.#fetch(key, read);
    }
  }

  async #fetch(key: string, read: () => Promise<Tile>): Promise<void> {
    this.#reading.add(key);
    try {
      this.#store(key, await read());
      this.#events.onTile();
    } catch (error) {
      this.#failedAt = performance.now();
      this.#events.onError(error);
    }
    this.#reading.delete(key);
    this.#readMore();
  }

  #store(key: string, tile: Tile): void {
    this.#tiles.set(key, tile);
    this.#bytes += tile.byteLength;
    for (const [oldKey, old] of this.#tiles) {
      if (this.#bytes <= MAX_BYTES) break;
      if (this.#wanted.has(oldKey)) continue;
      this.#tiles.delete(oldKey);
      this.#bytes -= old.byteLength;
    }
  }
}
