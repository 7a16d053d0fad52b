// A video's sound may start late or have gaps, while its chapters and its timecode count the video's time.
import { firstIndexWhere } from '../../../shared/model/binary-search.ts';

/** Containers round their times, some to milliseconds, and a recorder's clock jitters. */
const MIN_GAP_SECONDS = 0.02;

/** Learns when each frame is played from ffmpeg's `framecrc` lines: a stream, two times, a length and more. */
export class SoundClock {
  /** Stretches without a gap. Both figures are in seconds. */
  readonly #runs: { time: number; heard: number }[] = [];
  #tick = 0;
  #heard = 0;
  #unfinishedLine = '';

  /** The seconds of sound so far. */
  get heard(): number {
    return this.#heard;
  }

  /** The container's time at the first frame. */
  get start(): number {
    return this.#runs.at(0)?.time ?? 0;
  }

  get gapCount(): number {
    return Math.max(0, this.#runs.length - 1);
  }

  take(text: string): void {
    const lines = (this.#unfinishedLine + text).split('\n');
    this.#unfinishedLine = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('#tb')) this.#tick = 1 / Number(line.split('/')[1]);
      const [time, length] = line
        .split(',')
        .slice(2, 4)
        .map((ticks) => Number(ticks) * this.#tick);
      if (!(length > 0)) continue;
      const last = this.#runs.at(-1);
      if (!last || time - last.time - (this.#heard - last.heard) > MIN_GAP_SECONDS)
        this.#runs.push({ time, heard: this.#heard });
      this.#heard += length;
    }
  }

  /** The seconds of sound before a time of the container's. A time without sound gives the sound that follows. */
  heardAt(time: number): number {
    const next = firstIndexWhere(this.#runs, (run) => run.time > time);
    if (next === 0) return 0;
    const run = this.#runs[next - 1];
    return Math.min(run.heard + time - run.time, this.#runs.at(next)?.heard ?? this.#heard);
  }
}
