import type { Address } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** Work that pauses only while it waits for a source's bytes, so that the stages need not be asynchronous. */
export type Reading = Generator<Promise<void>, void, void>;

export async function finishReading(reading: Reading): Promise<void> {
  for (const waiting of reading) await waiting;
}

/**
 * Interleaved doubles that are worked out on demand. A frame's value depends on its number alone, never on what was
 * read before, which is why threads and block sizes cannot change a result.
 */
export interface Signal {
  readonly channels: number;
  /** Before this frame, which may be negative, there is only silence. */
  readonly start: number;
  /** From this frame on there is only silence. */
  readonly end: number;
  /** Reads any count of frames between `start` and `end`. It is quickest when each read follows the last. */
  read(start: number, count: number, target: Address): Reading;
}

/** Reads any frames of a signal, the silence around it included. */
export function* readPadded(
  workspace: Workspace,
  input: Signal,
  start: number,
  count: number,
  target: Address,
): Reading {
  const end = start + count;
  const addressOf = (frame: number): Address => target + (frame - start) * input.channels * 8;
  const soundStart = Math.min(Math.max(start, input.start), end);
  const soundEnd = Math.max(Math.min(end, input.end), soundStart);
  if (soundStart > start) workspace.view.fill(0, target, addressOf(soundStart));
  if (soundEnd > soundStart) yield* input.read(soundStart, soundEnd - soundStart, addressOf(soundStart));
  if (end > soundEnd) workspace.view.fill(0, addressOf(soundEnd), addressOf(end));
}

const MIX_SAMPLES = 1 << 13;

export function mixedDown(workspace: Workspace, input: Signal): Signal {
  const blockFrames = Math.ceil(MIX_SAMPLES / input.channels);
  // The kernel takes frames in twos.
  const block = workspace.allocate((blockFrames + 1) * input.channels * 8);
  return {
    channels: 1,
    start: input.start,
    end: input.end,
    *read(start, count, target) {
      for (let done = 0; done < count; done += blockFrames) {
        const frames = Math.min(blockFrames, count - done);
        yield* input.read(start + done, frames, block);
        workspace.kernels.mixDown(block, target + done * 8, frames, input.channels);
      }
    },
  };
}

/** A stretch of a signal, silence around it included. Moving it forward reads no frame twice. */
export class SlidingWindow {
  readonly address: Address;
  readonly #workspace: Workspace;
  readonly #input: Signal;
  #start = 0;
  #end = 0;

  constructor(workspace: Workspace, input: Signal, mostFrames: number) {
    this.address = workspace.allocate(mostFrames * input.channels * 8);
    this.#workspace = workspace;
    this.#input = input;
  }

  *moveTo(start: number, end: number): Reading {
    const input = this.#input;
    const addressOf = (frame: number, first = start): Address => this.address + (frame - first) * input.channels * 8;
    let filled = start;
    if (start >= this.#start && start < this.#end) {
      filled = Math.min(end, this.#end);
      this.#workspace.view.copyWithin(this.address, addressOf(start, this.#start), addressOf(filled, this.#start));
    }
    yield* readPadded(this.#workspace, input, filled, end - filled, addressOf(filled));
    this.#start = start;
    this.#end = end;
  }
}
