import { basename } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import type { Place } from '../../shared/ipc.ts';

/** What the user chose a path for. Its handle is good for nothing else. */
type Purpose =
  'recent' | 'output' | 'newOutput' | 'source' | 'target' | 'markers' | 'list' | 'inspection' | 'import' | 'unsaved';

/** The paths that the user chose, by the handles that the page knows them by. */
export class Places {
  readonly #granted: { path: string; purpose: Purpose }[] = [];

  grant(path: string, purpose: Purpose): Place {
    const known = this.#granted.findIndex((place) => place.path === path && place.purpose === purpose);
    const handle = known >= 0 ? known + 1 : this.#granted.push({ path, purpose });
    return { handle, path, name: basename(path) || path };
  }

  /** Throws unless the handle was granted for one of the purposes. */
  find(handle: number, ...purposes: Purpose[]): { path: string; purpose: Purpose } {
    const place = this.#granted.at(handle - 1);
    if (place && purposes.includes(place.purpose)) return place;
    throw new EarmarkError('usage', 'refused a request: it names a place that was not chosen for it');
  }
}
