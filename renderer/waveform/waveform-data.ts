import { shallowReactive } from 'vue';
import { emptyPeaks, peakLayout, PeakPyramid } from '../../shared/dsp/peaks.ts';
import { EarmarkError } from '../../shared/errors.ts';
import type { OpenFile } from '../../shared/ipc.ts';
import { request } from '../app/bridge.ts';
import { reportProblem } from '../app/notices.ts';
import { TileCache } from './tile-cache.ts';

const TILE_BUCKETS = 1024;
const TILE_FRAMES = 2048;
/** The scan asks for this many samples at a time. A file with fewer needs no sketch and no cache. */
const SEGMENT_SAMPLES = 1 << 24;
/** Enough to keep the threads busy while the page draws, and few enough that closing the file soon stops them. */
const SEGMENTS_AT_ONCE = 12;
const SEGMENT_TRIES = 3;
const SHARPEN_EVERY_MS = 250;

/** A run of columns of equal width. */
export interface Columns {
  startFrame: number;
  framesPerColumn: number;
  count: number;
}

/** The banner tells of a file that has changed. */
const isConflict = (error: unknown): boolean => error instanceof EarmarkError && error.code === 'conflict';

/** A file's peaks and samples for drawing: a pyramid for the whole, and tiles for what is finer than that. */
export class WaveformData {
  /** `revision` counts changes to the pyramid, `tileRevision` those to the tiles. */
  readonly state = shallowReactive({
    phase: 'empty' as 'empty' | 'sketch' | 'exact' | 'failed',
    part: 0,
    revision: 0,
    tileRevision: 0,
  });
  readonly #document: number;
  readonly #frames: number;
  readonly #pyramid: PeakPyramid;
  readonly #tiles = new TileCache({ onTile: () => this.state.tileRevision++, onError: (error) => this.#report(error) });
  #started = false;
  #disposed = false;

  constructor({ handle, facts }: OpenFile) {
    this.#document = handle;
    this.#frames = facts.decodable ? facts.track.frames : 0;
    this.#pyramid = new PeakPyramid(peakLayout({ ...facts.track, frames: this.#frames }));
  }

  /** Starts reading, unless it has already. */
  start(): void {
    if (this.#started) return;
    this.#started = true;
    // The benchmark reads these marks.
    performance.mark('waveform wanted');
    this.#load().catch((error: unknown) => {
      Object.assign(this.state, { phase: 'failed' });
      this.#report(error);
      this.#started = false;
    });
  }

  dispose(): void {
    this.#disposed = true;
    this.#tiles.want(new Map());
  }

  /** Peaks with a bucket for each column, from the finest data at hand. With `sharpen`, finer data is sent for. */
  peaks({ startFrame, framesPerColumn, count }: Columns, sharpen: boolean): Int16Array {
    const { channels, bucketFrames: pyramidFrames } = this.#pyramid.layout;
    const peaks = emptyPeaks(count, channels);
    const finest = 2 ** Math.max(1, Math.floor(Math.log2(framesPerColumn)));
    if (sharpen && finest < pyramidFrames) this.#wantTiles(finest, startFrame, startFrame + count * framesPerColumn);
    const stride = channels * 2;
    let run: ReturnType<WaveformData['runAt']> | undefined;
    for (let column = 0; column < count; column++) {
      const start = startFrame + column * framesPerColumn;
      const end = Math.min(this.#frames, start + framesPerColumn);
      for (let frame = start; frame < end;) {
        if (!run || frame >= run.endFrame) run = this.runAt(frame, finest);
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
    const { channels } = this.#pyramid.layout;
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
  private runAt(
    frame: number,
    finest: number,
  ): { peaks: ArrayLike<number>; bucketFrames: number; startFrame: number; endFrame: number } {
    const { layout, levels } = this.#pyramid;
    const endFrame = (Math.floor(frame / (finest * TILE_BUCKETS)) + 1) * finest * TILE_BUCKETS;
    for (let bucketFrames = finest; bucketFrames < layout.bucketFrames; bucketFrames *= 2) {
      const index = Math.floor(frame / (bucketFrames * TILE_BUCKETS));
      const peaks = this.#tiles.get(`${bucketFrames} ${index}`);
      if (peaks) return { peaks, bucketFrames, startFrame: index * bucketFrames * TILE_BUCKETS, endFrame };
    }
    const level = Math.max(0, Math.min(levels.length - 1, Math.round(Math.log2(finest / layout.bucketFrames))));
    return { peaks: levels[level], bucketFrames: layout.bucketFrames * 2 ** level, startFrame: 0, endFrame };
  }

  /** Buckets of one frame are the samples themselves. */
  #wantTiles(bucketFrames: number, startFrame: number, endFrame: number): void {
    const document = this.#document;
    const frames = bucketFrames === 1 ? TILE_FRAMES : bucketFrames * TILE_BUCKETS;
    const [first, last] = [Math.floor(startFrame / frames), Math.floor(endFrame / frames)];
    const indexes = [...Array.from({ length: last + 2 - first }, (_, step) => first + step), first - 1];
    const read = (startFrame: number): Promise<Float32Array | Int16Array> =>
      bucketFrames === 1
        ? request('readFrames', { document, startFrame, frames })
        : request('readPeaks', { document, startFrame, bucketFrames, buckets: TILE_BUCKETS, scan: false });
    const inFile = indexes.filter((index) => index >= 0 && index * frames < this.#frames);
    this.#tiles.want(new Map(inFile.map((index) => [`${bucketFrames} ${index}`, () => read(index * frames)])));
  }

  async #load(): Promise<void> {
    const document = this.#document;
    const isLong = this.#frames * this.#pyramid.layout.channels > SEGMENT_SAMPLES;
    const first = isLong ? await request('firstPeaks', { document }) : null;
    if (first?.exact) {
      this.#pyramid.set(0, first.peaks);
      return this.#publish('exact');
    }
    if (first) {
      this.#spread(first.peaks);
      this.#publish('sketch');
    }
    await this.#scan();
    this.#publish('exact');
    if (isLong && !this.#disposed) await request('cachePeaks', { document, peaks: this.#pyramid.levels[0] });
  }

  /** Stretches each probe of a sketch over its share of the pyramid. */
  #spread(sketch: Int16Array): void {
    const { buckets, channels } = this.#pyramid.layout;
    const stride = channels * 2;
    const probes = sketch.length / stride;
    for (const level of probes > 0 && buckets > 0 ? this.#pyramid.levels : []) {
      const count = level.length / stride;
      for (let probe = 0; probe < probes; probe++) {
        const [start, end] = [probe, probe + 1].map((edge) => Math.floor((edge * count) / probes) * stride);
        level.set(sketch.subarray(probe * stride, (probe + 1) * stride), start);
        for (let done = stride; done < end - start; done *= 2)
          level.copyWithin(start + done, start, Math.min(start + done, end - done));
      }
    }
  }

  async #scan(): Promise<void> {
    const { buckets, bucketFrames, channels } = this.#pyramid.layout;
    const segmentBuckets = Math.ceil(SEGMENT_SAMPLES / (bucketFrames * channels));
    let [next, done, shownAt] = [0, 0, performance.now()];
    const readSegments = async (): Promise<void> => {
      while (next < buckets && !this.#disposed) {
        const firstBucket = next;
        next += segmentBuckets;
        this.#pyramid.set(firstBucket, await this.#readSegment(firstBucket, segmentBuckets));
        done += segmentBuckets;
        if (performance.now() - shownAt < SHARPEN_EVERY_MS) continue;
        shownAt = performance.now();
        this.#publish('sketch', Math.min(1, done / buckets));
      }
    };
    await Promise.all(Array.from({ length: SEGMENTS_AT_ONCE }, readSegments));
  }

  async #readSegment(firstBucket: number, buckets: number): Promise<Int16Array> {
    const { bucketFrames } = this.#pyramid.layout;
    const input = {
      document: this.#document,
      startFrame: firstBucket * bucketFrames,
      bucketFrames,
      buckets,
      scan: true,
    };
    for (let tries = 1; ; tries++) {
      try {
        return await request('readPeaks', input);
      } catch (error) {
        // A thread that died has been replaced.
        if (tries === SEGMENT_TRIES || this.#disposed) throw error;
        this.#report(error);
      }
    }
  }

  #publish(phase: 'sketch' | 'exact', part = 0): void {
    if (this.state.phase === 'failed' && !this.#started) return;
    if (phase === 'exact') performance.mark('waveform exact');
    if (this.state.phase === 'empty') requestAnimationFrame(() => setTimeout(() => performance.mark('waveform drawn')));
    Object.assign(this.state, { phase, part, revision: this.state.revision + 1 });
  }

  #report(error: unknown): void {
    if (!this.#disposed && !isConflict(error)) reportProblem(error);
  }
}
