import { framesOf, type Block } from './block.ts';

/** Less than one block. */
const MIN_GAP_MS = 7;
/** A block that was only late is made up for within this time. */
const CATCH_UP_MS = 300;

export interface Dropout {
  position: number;
  milliseconds: number;
}

/** Finds where the blocks' times have run ahead of their frames, and stayed ahead. */
export class DropoutFinder {
  #elapsed = 0;
  /** The last block's time, less the length of the audio before it. */
  #lead: number | null = null;
  #suspect: { position: number; lead: number; until: number } | null = null;

  /** Takes a block that goes to `position` in the take. It may confirm an earlier dropout. */
  push(block: Block, position: number): Dropout | null {
    const lead = block.time - this.#elapsed;
    if (this.#lead !== null && lead - this.#lead >= MIN_GAP_MS)
      this.#suspect ??= { position, lead: this.#lead, until: this.#elapsed + CATCH_UP_MS };
    if (this.#suspect && lead - this.#suspect.lead < MIN_GAP_MS) this.#suspect = null;
    this.#lead = lead;
    this.#elapsed += (1000 * framesOf(block)) / block.sampleRate;
    return this.#suspect && this.#elapsed > this.#suspect.until ? this.finish() : null;
  }

  /** Gives the dropout that is still in doubt, and starts afresh, as after a pause. */
  finish(): Dropout | null {
    const [suspect, lead] = [this.#suspect, this.#lead ?? 0];
    this.#suspect = this.#lead = null;
    return suspect && { position: suspect.position, milliseconds: Math.round(lead - suspect.lead) };
  }
}
