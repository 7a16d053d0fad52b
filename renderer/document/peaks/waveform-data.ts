import { shallowRef } from 'vue';
import { emptyPeaks } from '../../../shared/dsp/peaks.ts';
import { listFrames, placeClips, type EditList } from '../../../shared/model/edit-list.ts';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import { request } from '../../services/bridge.ts';
import { isKnown, reportUnlessChanged } from '../sources.ts';
import type { PeakRun } from './file-peaks.ts';
import { ListPeaks } from './list-peaks.ts';
import { TileCache } from './tile-cache.ts';

const TILE_BUCKETS = 1024;
const TILE_FRAMES = 2048;
/** A preview's tiles must be computed, so they are short enough to appear one by one. */
const MAX_PREVIEW_TILE_FRAMES = 1 << 19;

/** A run of columns of equal width. */
export interface Columns {
  startFrame: number;
  framesPerColumn: number;
  count: number;
}

/** From the first to the last frame that comes from a preview's source. */
function previewedRange({ clips }: EditList): FrameRange | null {
  const previewed = placeClips(clips).filter(({ clip }) =>
    clip.layers.some(({ source }) => source !== null && !isKnown(source)),
  );
  return previewed.length > 0 ? { start: previewed[0].start, end: previewed[previewed.length - 1].end } : null;
}

/** The peaks and samples of one edit list, for drawing: peaks for the whole, and tiles for what is finer than that. */
export class WaveformData {
  readonly whole: ListPeaks;
  /** Counts the tiles that have arrived. */
  readonly tileRevision = shallowRef(0);
  readonly #document: number;
  readonly #frames: number;
  readonly #channels: number;
  /** Where `whole` shows only a stand-in, so that tiles are needed at every zoom. */
  readonly #previewed: FrameRange | null;
  readonly #tiles = new TileCache({ onTile: () => this.tileRevision.value++, onError: (error) => this.#report(error) });
  #disposed = false;

  /** `list` must be the one that the main process shows for the document. */
  constructor(document: number, list: EditList, standIn?: EditList) {
    this.#document = document;
    this.#frames = listFrames(list);
    this.#channels = list.channels;
    this.#previewed = standIn ? previewedRange(list) : null;
    this.whole = standIn && this.#previewed ? new ListPeaks(null, standIn) : new ListPeaks(document, list);
  }

  dispose(): void {
    this.#disposed = true;
    this.whole.dispose();
    this.#tiles.want(new Map());
  }

  /** Peaks with a bucket for each column, from the finest data at hand. With `sharpen`, finer data is sent for. */
  peaks({ startFrame, framesPerColumn, count }: Columns, sharpen: boolean): Int16Array {
    const [channels, pyramidFrames] = [this.#channels, this.whole.finestFrames];
    const peaks = emptyPeaks(count, channels);
    const finest = 2 ** Math.max(1, Math.floor(Math.log2(framesPerColumn)));
    const endFrame = startFrame + count * framesPerColumn;
    if (sharpen && finest < pyramidFrames) this.#wantTiles(finest, startFrame, endFrame);
    else if (sharpen && this.#previewed)
      this.#wantTiles(finest, Math.max(startFrame, this.#previewed.start), Math.min(endFrame, this.#previewed.end));
    const stride = channels * 2;
    let run: PeakRun | undefined;
    for (let column = 0; column < count; column++) {
      const start = startFrame + column * framesPerColumn;
      const end = Math.min(this.#frames, start + framesPerColumn);
      for (let frame = start; frame < end;) {
        if (!run || frame >= run.endFrame) run = this.#runAt(frame, finest);
        // A bucket belongs to the column in which it ends, so none is skipped. One wider than a column spans several.
        const bucket = Math.floor((frame - run.startFrame) / run.bucketFrames);
        frame = run.startFrame + (bucket + 1) * run.bucketFrames;
        if (frame > end && end < this.#frames && run.bucketFrames <= framesPerColumn) break;
        for (let value = 0, at = column * stride; value < stride; value += 2, at += 2) {
          peaks[at] = Math.min(peaks[at], run.peaks[bucket * stride + value]);
          peaks[at + 1] = Math.max(peaks[at + 1], run.peaks[bucket * stride + value + 1]);
        }
      }
    }
    return peaks;
  }

  /** Interleaved samples, or null until they have been read. */
  samples(startFrame: number, endFrame: number): Float32Array | null {
    const channels = this.#channels;
    this.#wantTiles(1, startFrame, endFrame);
    const samples = new Float32Array((endFrame - startFrame) * channels);
    for (let frame = startFrame; frame < endFrame;) {
      const index = Math.floor(frame / TILE_FRAMES);
      const tile = this.#tiles.get(`1 ${index}`);
      if (!tile) return null;
      const [first, end] = [frame - index * TILE_FRAMES, Math.min(TILE_FRAMES, endFrame - index * TILE_FRAMES)];
      samples.set(tile.subarray(first * channels, end * channels), (frame - startFrame) * channels);
      frame += end - first;
    }
    return samples;
  }

  /** The finest peaks at hand that hold `frame`, and the frame up to which they are the finest. */
  #runAt(frame: number, finest: number): PeakRun {
    const endFrame = (Math.floor(frame / this.#tileFrames(finest)) + 1) * this.#tileFrames(finest);
    const limit = Math.max(this.whole.finestFrames, this.#previewed ? 16 * finest : 0);
    for (let bucketFrames = finest; bucketFrames < limit; bucketFrames *= 2) {
      const index = Math.floor(frame / this.#tileFrames(bucketFrames));
      const peaks = this.#tiles.get(`${bucketFrames} ${index}`);
      if (peaks) return { peaks, bucketFrames, startFrame: index * this.#tileFrames(bucketFrames), endFrame };
    }
    const run = this.whole.runAt(frame, finest);
    return { ...run, endFrame: Math.min(endFrame, run.endFrame) };
  }

  /** Buckets of one frame are the samples themselves. */
  #tileFrames(bucketFrames: number): number {
    const frames = bucketFrames === 1 ? TILE_FRAMES : bucketFrames * TILE_BUCKETS;
    return this.#previewed ? Math.max(bucketFrames, Math.min(frames, MAX_PREVIEW_TILE_FRAMES)) : frames;
  }

  #wantTiles(bucketFrames: number, startFrame: number, endFrame: number): void {
    const document = this.#document;
    const frames = this.#tileFrames(bucketFrames);
    const inBackground = this.#previewed !== null;
    const [first, last] = [Math.floor(startFrame / frames), Math.floor(endFrame / frames)];
    const indexes = [...Array.from({ length: last + 2 - first }, (_, step) => first + step), first - 1];
    const read = (startFrame: number): Promise<Float32Array | Int16Array> =>
      bucketFrames === 1
        ? request('readFrames', { document, startFrame, frames })
        : request('readPeaks', { document, startFrame, bucketFrames, buckets: frames / bucketFrames, inBackground });
    const inFile = indexes.filter((index) => index >= 0 && index * frames < this.#frames);
    this.#tiles.want(new Map(inFile.map((index) => [`${bucketFrames} ${index}`, () => read(index * frames)])));
  }

  #report(error: unknown): void {
    if (!this.#disposed) reportUnlessChanged(error);
  }
}
