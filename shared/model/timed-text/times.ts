// Other programs state positions in seconds, within a tag's text or an object of their own.
import { keepsTiming, type AudioChange } from '../audio-change.ts';
import { movePoint } from '../time-map.ts';

/** Counts the timed items that go with their audio, so that the caller can report them. */
export class TimeMover {
  readonly change: AudioChange;
  lostCount = 0;

  constructor(change: AudioChange) {
    this.change = change;
  }

  framesIn(seconds: number): number {
    return Math.round(seconds * this.change.before.sampleRate);
  }

  /** The new time in seconds, or null if the audio there is gone. */
  move(seconds: number): number | null {
    const frame = movePoint(this.change.timeMap, this.framesIn(seconds));
    if (frame === null) this.lostCount++;
    return frame === null ? null : frame / this.change.after.sampleRate;
  }
}

export const movesTimes = (change: AudioChange): boolean => !keepsTiming(change) && change.before.sampleRate > 0;
