import { factorOf } from '../../../shared/model/measurements.ts';
import { framesOf, peaksOf, type Block } from './block.ts';

const SECONDS_BEFORE = 0.1;
/** A note has ended once it has stayed below half the threshold for this long. */
const QUIET_SECONDS = 1;

/** Lets notes through, each with the moment before it, and holds back the silence between them. */
export class LevelGate {
  readonly #threshold: number;
  readonly #held: Block[] = [];
  #quietFrames = 0;
  isOpen = false;

  constructor(decibels: number) {
    this.#threshold = factorOf(decibels);
  }

  /** Gives the blocks to record. */
  push(block: Block): Block[] {
    const peak = Math.max(...peaksOf(block));
    if (this.isOpen) {
      this.#quietFrames = peak < this.#threshold / 2 ? this.#quietFrames + framesOf(block) : 0;
      this.isOpen = this.#quietFrames < QUIET_SECONDS * block.sampleRate;
      return [block];
    }
    this.#held.push(block);
    if (peak >= this.#threshold) {
      this.isOpen = true;
      this.#quietFrames = 0;
      return this.#held.splice(0);
    }
    if ((this.#held.length - 1) * framesOf(block) >= SECONDS_BEFORE * block.sampleRate) this.#held.shift();
    return [];
  }
}
