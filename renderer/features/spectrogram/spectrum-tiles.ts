import { shallowRef } from 'vue';
import { EarmarkError } from '../../../shared/errors.ts';
import type { EditList } from '../../../shared/model/edit-list.ts';
import { MAX_PROBES, TILE_COLUMNS, type TileLayout } from '../../../shared/model/spectrum.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { TileCache } from '../../document/peaks/tile-cache.ts';
import { request } from '../../services/bridge.ts';
import { reportProblem } from '../../services/notices.ts';

/** Windows that overlap by more than all but this part show nothing new. */
const MIN_STEP = 1 / 64;
/** Up to this many windows a column take so little time that no quick tile need come first. */
const MAX_QUICK_PROBES = 2;
/** A sketch's columns are so many times as wide, so that few tiles fill the view. */
const SKETCH_WIDENING = 4;
/** Its rows are few too, and so stay the same when the spectrogram's bar opens and takes some of the view's height. */
const MAX_SKETCH_ROWS = 96;
const MAX_STAND_INS = 16;
/** Thorough tiles wait until the view has been still for this long, or they would hold up the quick ones. */
const STILL_MS = 200;

export interface Tile {
  layout: TileLayout;
  levels: Int16Array;
}

/** A tile that may be still to come, with its key in the cache. */
type Slot = Pick<Tile, 'layout'> & Partial<Tile> & { key: string };

const hasCome = (slot: Slot): slot is Slot & Tile => slot.levels !== undefined;

export const endOfTile = ({ startFrame, columnFrames }: TileLayout): number => startFrame + columnFrames * TILE_COLUMNS;

/** How much of the picture in view has come. A `sketch` has wider columns, and a `quick` one only one window for each. */
export type Phase = 'waiting' | 'sketch' | 'quick' | 'thorough';

/** The tiles of one edit list's spectrogram. Only those in view, and their neighbours, are sent for. */
export class SpectrumTiles {
  readonly list: EditList;
  /** What the last drawing showed, from the back to the front. */
  shown: Tile[] = [];
  readonly #document: EditorDocument;
  readonly #arrivals = shallowRef(0);
  readonly #cache = new TileCache({
    onTile: () => this.#arrivals.value++,
    onError: (error) => this.#report(error),
  });
  #disposed = false;
  #place = '';
  #moving?: ReturnType<typeof setTimeout>;

  constructor(document: EditorDocument) {
    this.#document = document;
    this.list = document.heard;
  }

  dispose(): void {
    this.#disposed = true;
    clearTimeout(this.#moving);
    this.#cache.want(new Map());
  }

  /** Brings `shown` up to date with the view. A sketch stands in for a tile still to come, and the last drawing for that. */
  update(picture: Pick<TileLayout, 'channels' | 'rows' | 'axis' | 'windowSize'>): Phase {
    void this.#arrivals.value;
    const { view, frames, handle } = this.#document;
    const { windowSize, channels, axis } = picture;
    const columnFrames = Math.max(windowSize * MIN_STEP, 2 ** Math.round(Math.log2(view.framesPerPixel)));
    const probes = Math.min(MAX_PROBES, Math.ceil((2 * columnFrames) / windowSize));
    const quickProbes = probes > MAX_QUICK_PROBES ? 1 : probes;
    const isStill = this.#isStill(`${view.startFrame} ${view.framesPerPixel}`);
    const tileFrames = columnFrames * TILE_COLUMNS;
    const [first, end] = [
      Math.floor(view.startFrame / tileFrames),
      Math.ceil(Math.min(frames, view.endFrame) / tileFrames),
    ];
    const slotAt = (index: number, probes: number, widening = 1): Slot => {
      const startFrame = Math.floor(index / widening) * widening * tileFrames;
      const rows = widening > 1 ? Math.min(MAX_SKETCH_ROWS, picture.rows) : picture.rows;
      const layout = { ...picture, rows, startFrame, columnFrames: columnFrames * widening, probes };
      const key = JSON.stringify(layout);
      const levels = this.#cache.get(key);
      return { key, layout, levels: levels instanceof Int16Array ? levels : undefined };
    };

    const indexes = Array.from({ length: end - first }, (_, step) => first + step);
    const quick = indexes.map((index) => slotAt(index, quickProbes));
    const thorough = indexes.map((index) => slotAt(index, probes));
    const best = thorough.map((slot, step) => (hasCome(slot) ? slot : quick[step]));
    const gaps = indexes.filter((_, step) => !hasCome(best[step])).map((index) => slotAt(index, 1, SKETCH_WIDENING));
    const sketches = [...new Map(gaps.map((slot) => [slot.key, slot])).values()];
    // While zooming, the next view has other columns, and no use for the neighbours.
    const isScrolling = this.shown.at(-1)?.layout.columnFrames === columnFrames;
    const neighbours = (isStill || isScrolling ? [end, first - 1] : [])
      .filter((index) => index >= 0 && index * tileFrames < frames)
      .map((index) => slotAt(index, quickProbes));
    const wanted = [...sketches, ...best, ...neighbours, ...(isStill ? thorough : [])];
    this.#cache.want(
      new Map(wanted.map(({ key, layout }) => [key, () => request('readSpectrum', { document: handle, ...layout })])),
    );

    const missing = sketches.filter((slot) => !hasCome(slot)).map(({ layout }) => layout);
    const standIns = this.shown.filter(
      ({ layout }) =>
        layout.channels === channels &&
        layout.axis.low === axis.low &&
        layout.axis.high === axis.high &&
        missing.some((gap) => layout.startFrame < endOfTile(gap) && endOfTile(layout) > gap.startFrame),
    );
    const tiles = [...sketches, ...best].filter(hasCome);
    const others = standIns.filter((old) => !tiles.some(({ levels }) => levels === old.levels));
    this.shown = [...others.slice(-MAX_STAND_INS), ...tiles];
    if (gaps.length > 0) return missing.length > 0 ? 'waiting' : 'sketch';
    return thorough.every(hasCome) ? 'thorough' : 'quick';
  }

  #isStill(place: string): boolean {
    if (place !== this.#place) {
      this.#place = place;
      clearTimeout(this.#moving);
      this.#moving = setTimeout(() => {
        this.#moving = undefined;
        this.#arrivals.value++;
      }, STILL_MS);
    }
    return this.#moving === undefined;
  }

  /** A banner already says that the file has changed on disk. */
  #report(error: unknown): void {
    if (!this.#disposed && !(error instanceof EarmarkError && error.code === 'conflict')) reportProblem(error);
  }
}
