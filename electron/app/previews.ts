import { listSources, type EditList } from '../../shared/model/edit-list.ts';
import type { Rendering } from '../../shared/processing/rendering.ts';

/** The page may still be reading the previews just before the latest. */
const MAX_PREVIEWS = 16;
/** Above the ids of stored sources. */
const FIRST_ID = 2 ** 31;
const IDS_FOR_A_RUN = 2 ** 20;

/** The sources of previews. Each is only a description, from which a thread computes the frames that are read. */
export class Previews {
  #recent: Record<number, Rendering | undefined>[] = [];
  #runs = 0;

  /** The first of a row of ids that no source has had. */
  reserveIds(): number {
    return FIRST_ID + IDS_FOR_A_RUN * this.#runs++;
  }

  add(renderings: Record<number, Rendering>): void {
    this.#recent = [renderings, ...this.#recent].slice(0, MAX_PREVIEWS);
  }

  /** All that a list reads, directly or through a preview: the ids of stored sources, and the renderings. */
  resolve(list: EditList): { storedIds: number[]; renderings: Record<number, Rendering> } {
    const ids = new Set(listSources(list));
    const renderings: Record<number, Rendering> = {};
    for (const id of ids) {
      const rendering = this.#recent.find((preview) => preview[id])?.[id];
      if (!rendering) continue;
      renderings[id] = rendering;
      for (const input of listSources(rendering.input.list)) ids.add(input);
    }
    return { storedIds: [...ids].filter((id) => !(id in renderings)), renderings };
  }
}
