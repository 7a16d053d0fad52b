import { shallowRef } from 'vue';
import { emptyPeaks, PEAK_SCALE, peakLayout, PeakPyramid, type PeakLayout } from '../../../shared/dsp/peaks.ts';
import { fadeGain, listSources, type EditList, type Layer } from '../../../shared/model/edit-list.ts';
import { request } from '../../services/bridge.ts';
import { sourceOf } from '../sources.ts';
import type { FilePeaks, PeakRun } from './file-peaks.ts';

const RUN_BUCKETS = 128;
const MAX_RUNS = 200;
const STEPS_IN_BUCKET = 2;
/** Long enough that holding Undo down starts no scan for the steps that it passes. */
const SCAN_AFTER_MS = 150;
const PHASES = ['failed', 'empty', 'sketch', 'exact'] as const;
const CONSTANT = Float64Array.of(PEAK_SCALE, PEAK_SCALE);

function levelAt({ fades }: Layer, frame: number): number {
  let level = 1;
  for (const fade of fades) level *= fadeGain(fade, frame);
  return level;
}

/** Where a frame of a clip of `frames` lies in the stretch of its source from `lowest` to `highest`, to the nearest `step`. */
function sourceFrame(frame: number, frames: number, lowest: number, highest: number, step: number): number {
  if (frame === 0 || frame === frames) return frame === 0 ? lowest : highest;
  const stepped = Math.round((lowest + ((highest - lowest) * frame) / frames) / step) * step;
  return Math.max(lowest, Math.min(highest, stepped));
}

/**
 * The peaks of a whole edit list. They are worked out from its sources' peaks, so that an edit is drawn with nothing
 * read. Where layers add up, that gives an upper bound; so short audio is scanned as well, a moment later.
 */
export class ListPeaks {
  readonly #document: number | null;
  readonly #list: EditList;
  readonly #layout: PeakLayout;
  readonly #sources: Map<number, FilePeaks>;
  /** Where each clip starts, and then where the last ends. */
  readonly #starts = [0];
  /** Set if the list is one whole source. */
  readonly #unedited: FilePeaks | undefined;
  readonly #scanned = shallowRef<PeakPyramid | null>(null);
  readonly #runs = new Map<string, PeakRun>();
  readonly #extremes: Float64Array;
  readonly #sums: Float64Array;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `document` is null if the main process shows another list, so that this one cannot be scanned. */
  constructor(document: number | null, list: EditList) {
    const sources = listSources(list).map(sourceOf);
    for (const { frames } of list.clips) this.#starts.push(this.#starts[this.#starts.length - 1] + frames);
    this.#document = document;
    this.#list = list;
    this.#layout = peakLayout({ frames: this.#starts[list.clips.length], format: list });
    this.#sources = new Map(sources.map(({ id, peaks }) => [id, peaks]));
    this.#unedited = sources.find((source) => source.list === list)?.peaks;
    this.#extremes = new Float64Array(2 * Math.max(1, ...sources.map((source) => source.list.channels)));
    this.#sums = new Float64Array(2 * list.channels);
  }

  /** That of the source that is furthest behind. `revision` counts the changes that are worth a drawing. */
  get state(): FilePeaks['state'] {
    if (this.#unedited) return this.#unedited.state;
    const states = [...this.#sources.values()].map(({ state }) => state);
    const behind = PHASES.flatMap((phase) => states.filter((state) => state.phase === phase)).at(0);
    const revision = states.reduce((sum, state) => sum + state.revision, this.#scanned.value ? 2 : 1);
    return { phase: behind?.phase ?? 'exact', part: behind?.part ?? 0, revision };
  }

  /** The frames of the smallest bucket that it can tell about. */
  get finestFrames(): number {
    const sources = this.#scanned.value ? [] : [...this.#sources.values()];
    return Math.max(this.#layout.bucketFrames, ...sources.map(({ layout }) => layout.bucketFrames));
  }

  /** Starts reading, unless it has already. */
  start(): void {
    for (const peaks of this.#sources.values()) peaks.start();
    // The sources' peaks stay in use if the scan fails.
    const document = this.#document;
    if (document !== null && !this.#unedited && this.#layout.segments === 1)
      this.#timer ??= setTimeout(() => void this.#scan(document).catch(() => {}), SCAN_AFTER_MS);
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }

  /** The peaks that hold `frame`, in buckets as near to `wantedFrames` as there are. */
  runAt(frame: number, wantedFrames: number): PeakRun {
    if (this.#unedited) return this.#unedited.runAt(frame, wantedFrames);
    const scanned = this.#scanned.value;
    if (scanned) return { ...scanned.levelFor(wantedFrames), startFrame: 0, endFrame: Infinity };
    const bucketFrames = Math.max(wantedFrames, this.finestFrames);
    const index = Math.floor(frame / (RUN_BUCKETS * bucketFrames));
    const key = `${this.state.revision} ${bucketFrames} ${index}`;
    if (this.#runs.size > MAX_RUNS) this.#runs.clear();
    const run = this.#runs.get(key) ?? this.#workOut(index * RUN_BUCKETS * bucketFrames, bucketFrames);
    this.#runs.set(key, run);
    return run;
  }

  #workOut(startFrame: number, bucketFrames: number): PeakRun {
    const endFrame = startFrame + RUN_BUCKETS * bucketFrames;
    const peaks = emptyPeaks(RUN_BUCKETS, this.#list.channels);
    const { clips } = this.#list;
    const sums = this.#sums;
    let index = this.#starts.findLastIndex((start) => start <= startFrame);
    for (let frame = startFrame; frame < endFrame && index < clips.length;) {
      const bucket = Math.floor((frame - startFrame) / bucketFrames);
      const clipStart = this.#starts[index];
      const end = Math.min(this.#starts[index + 1], startFrame + (bucket + 1) * bucketFrames);
      sums.fill(0);
      for (const layer of clips[index].layers)
        this.#add(layer, clips[index].frames, frame - clipStart, end - clipStart, bucketFrames / STEPS_IN_BUCKET);
      for (let value = 0, at = bucket * sums.length; value < sums.length; value++, at++) {
        const peak = Math.max(-PEAK_SCALE, Math.min(PEAK_SCALE - 1, Math.round(sums[value])));
        peaks[at] = value % 2 ? Math.max(peaks[at], peak) : Math.min(peaks[at], peak);
      }
      frame = end;
      if (frame === this.#starts[index + 1]) index++;
    }
    return { peaks, bucketFrames, startFrame, endFrame };
  }

  /**
   * Adds to the sums what a layer gives to the frames `start` to `end` of a clip of `frames`. Bounds inside the clip
   * move to a multiple of `step` in the source, where a few of its coarse buckets answer for many fine ones.
   */
  #add(layer: Layer, frames: number, start: number, end: number, step: number): void {
    const source = layer.source === null ? undefined : this.#sources.get(layer.source);
    if (source) {
      const scale = layer.sampleRate === this.#list.sampleRate ? 1 : layer.sampleRate / this.#list.sampleRate;
      const lowest = layer.start * scale;
      const highest = (layer.start + frames) * scale;
      const first = sourceFrame(layer.reversed ? frames - end : start, frames, lowest, highest, step * scale);
      const last = sourceFrame(layer.reversed ? frames - start : end, frames, lowest, highest, step * scale);
      if (first === last) return;
      source.extremes({ start: first, end: last }, { start: first === lowest, end: last === highest }, this.#extremes);
    }
    const extremes = source ? this.#extremes : CONSTANT;
    const level = Math.max(levelAt(layer, start), levelAt(layer, (start + end - 1) / 2), levelAt(layer, end - 1));
    for (const { from, to, gain } of layer.routes) {
      const low = extremes[2 * from] * gain * level;
      const high = extremes[2 * from + 1] * gain * level;
      this.#sums[2 * to] += Math.min(low, high);
      this.#sums[2 * to + 1] += Math.max(low, high);
    }
  }

  async #scan(document: number): Promise<void> {
    const { bucketFrames, buckets } = this.#layout;
    const range = { startFrame: 0, bucketFrames, buckets, inBackground: true };
    const pyramid = new PeakPyramid(this.#layout);
    pyramid.set(0, await request('readPeaks', { document, ...range }));
    this.#scanned.value = pyramid;
  }
}
