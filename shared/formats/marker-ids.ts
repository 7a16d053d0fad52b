import type { Marker } from '../model/metadata.ts';

/** Gives out the ids under which markers are stored: their own where the container allows it, else unused ones. */
export class MarkerIds {
  readonly #stored = new Map<number, number>();
  readonly #used = new Set<number>();
  #next = 1;

  constructor(markers: readonly Marker[], isAllowed: (id: number) => boolean) {
    for (const { id } of markers) if (isAllowed(id)) this.#used.add(id);
    for (const { id } of markers) this.#stored.set(id, isAllowed(id) ? id : this.unused());
  }

  /** Undefined for a marker that is not stored. */
  of(id: number | null): number | undefined {
    return id === null ? undefined : this.#stored.get(id);
  }

  unused(): number {
    while (this.#used.has(this.#next)) this.#next++;
    return this.#next++;
  }
}
