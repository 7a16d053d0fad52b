// A ring of runs that wait to be coded. One thread fills it and empties it in order; any thread codes. They meet only
// in shared memory, so a thread that starts late, or never, holds nothing up.
import { CODED_RUN_BYTES, encodeRun, RUN_BYTES, type CodedRun, type Settings } from './encode-run.ts';

/** The words that count runs, and that say whether more can come. */
const [FILLED, TAKEN, IS_CLOSED, RING_WORDS] = [0, 1, 2, 4];
/** The words of each slot. `CODED_BYTES` is 0 until it is coded. */
const [PCM_BYTES, FIRST_PACKET, CODED_BYTES, MIN_PACKET, MAX_PACKET, SLOT_WORDS] = [0, 1, 2, 3, 4, 8];
const WAIT_MS = 50;

/** Plain data, for other threads. */
export interface RingMemory {
  settings: Settings;
  slots: number;
  words: Int32Array;
  bytes: Uint8Array;
}

export function createRingMemory(settings: Settings, threads: number): RingMemory {
  const slots = threads > 1 ? 4 * threads : 1;
  const Memory = threads > 1 ? SharedArrayBuffer : ArrayBuffer;
  const words = new Int32Array(new Memory(4 * (RING_WORDS + slots * SLOT_WORDS)));
  return { settings, slots, words, bytes: new Uint8Array(new Memory(slots * (RUN_BYTES + CODED_RUN_BYTES))) };
}

/** Runs are numbered from 0. */
export class RunRing {
  readonly #memory: RingMemory;

  constructor(memory: RingMemory) {
    this.#memory = memory;
  }

  /** Where a run's PCM goes. The run that had the slot before must have been emptied. */
  pcmOf(run: number): Uint8Array {
    return this.#bytesOf(run).subarray(0, RUN_BYTES);
  }

  firstPacketOf(run: number): number {
    return this.#wordsOf(run)[FIRST_PACKET];
  }

  submit(run: number, pcmBytes: number, firstPacket: number): void {
    const { words } = this.#memory;
    this.#wordsOf(run).set([pcmBytes, firstPacket, 0]);
    Atomics.store(words, FILLED, run + 1);
    Atomics.notify(words, FILLED, 1);
  }

  /** Codes the oldest run that no thread has taken. Gives false if there is none. */
  codeNext(): boolean {
    const { words, settings } = this.#memory;
    const run = Atomics.load(words, TAKEN);
    if (run >= Atomics.load(words, FILLED)) return false;
    if (Atomics.compareExchange(words, TAKEN, run, run + 1) !== run) return true;
    const slot = this.#wordsOf(run);
    const coded = encodeRun(
      { pcm: this.pcmOf(run).subarray(0, slot[PCM_BYTES]), firstPacket: slot[FIRST_PACKET] },
      settings,
    );
    this.#bytesOf(run).set(coded.bytes, RUN_BYTES);
    slot.set([coded.leastPacketBytes, coded.mostPacketBytes], MIN_PACKET);
    Atomics.store(slot, CODED_BYTES, coded.bytes.length);
    Atomics.notify(slot, CODED_BYTES);
    return true;
  }

  /** Null while it is not coded. */
  result(run: number): CodedRun | null {
    const slot = this.#wordsOf(run);
    const byteCount = Atomics.load(slot, CODED_BYTES);
    const bytes = this.#bytesOf(run).subarray(RUN_BYTES, RUN_BYTES + byteCount);
    return byteCount ? { bytes, leastPacketBytes: slot[MIN_PACKET], mostPacketBytes: slot[MAX_PACKET] } : null;
  }

  /** Blocks for a moment at most, while another thread codes the run. Gives whether it has finished. */
  waitFor(run: number): boolean {
    return Atomics.wait(this.#wordsOf(run), CODED_BYTES, 0, WAIT_MS) !== 'timed-out';
  }

  /** What a helping thread does until the ring is closed. */
  serve(): void {
    const { words } = this.#memory;
    while (!Atomics.load(words, IS_CLOSED)) {
      const filled = Atomics.load(words, FILLED);
      if (!this.codeNext()) Atomics.wait(words, FILLED, filled, WAIT_MS);
    }
  }

  close(): void {
    Atomics.store(this.#memory.words, IS_CLOSED, 1);
    Atomics.notify(this.#memory.words, FILLED);
  }

  #wordsOf(run: number): Int32Array {
    const start = RING_WORDS + (run % this.#memory.slots) * SLOT_WORDS;
    return this.#memory.words.subarray(start, start + SLOT_WORDS);
  }

  #bytesOf(run: number): Uint8Array {
    return this.#memory.bytes.subarray((run % this.#memory.slots) * (RUN_BYTES + CODED_RUN_BYTES));
  }
}
