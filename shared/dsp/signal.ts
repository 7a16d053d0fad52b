import type { Address } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** Asks whoever drives a chain of signals to put the source's frames at `target`. */
export interface FrameRequest {
  start: number;
  count: number;
  target: Address;
}

/** Work that pauses whenever it needs the source, so that the stages need not be asynchronous. */
export type Reading<Result = void> = Generator<FrameRequest, Result, void>;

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

export function sourceSignal(channels: number, frames: number): Signal {
  return {
    channels,
    start: 0,
    end: frames,
    *read(start, count, target) {
      yield { start, count, target };
    },
  };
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
    const { view } = this.#workspace;
    const input = this.#input;
    const addressOf = (frame: number, first = start): Address => this.address + (frame - first) * input.channels * 8;
    let filled = start;
    if (start >= this.#start && start < this.#end) {
      filled = Math.min(end, this.#end);
      view.copyWithin(this.address, addressOf(start, this.#start), addressOf(filled, this.#start));
    }
    const soundStart = Math.min(Math.max(filled, input.start), end);
    const soundEnd = Math.max(Math.min(end, input.end), soundStart);
    view.fill(0, addressOf(filled), addressOf(soundStart));
    if (soundEnd > soundStart) yield* input.read(soundStart, soundEnd - soundStart, addressOf(soundStart));
    view.fill(0, addressOf(soundEnd), addressOf(end));
    this.#start = start;
    this.#end = end;
  }
}
