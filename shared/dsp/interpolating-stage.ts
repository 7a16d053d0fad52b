// Reads a signal between its frames, at any spacing. The signal must hold nothing above half its Nyquist frequency,
// which lets a short windowed sinc do.
import { kaiser } from './kaiser.ts';
import type { Address } from './kernels.ts';
import { SlidingWindow, type Signal, type Reading } from './signal.ts';
import type { Workspace } from './workspace.ts';

const TAPS = 20;
/** The taps before the one at or just before the position. */
const LEAD = TAPS / 2 - 1;
const BETA = 15.5;
/** Going straight between this many rows errs by less than -130 dB. */
const PHASES = 1024;
const WINDOW_SAMPLES = 1 << 12;

let cachedTable: Float64Array | undefined;

function makeTable(): Float64Array {
  const table = new Float64Array((PHASES + 1) * TAPS);
  const middle = kaiser(BETA, 0);
  for (let index = 0; index < table.length / 2; index++) {
    const distance = (index % TAPS) - LEAD - Math.floor(index / TAPS) / PHASES;
    const sinc = distance === 0 ? 1 : Math.sin(Math.PI * distance) / (Math.PI * distance);
    table[index] = table[table.length - 1 - index] = (sinc * kaiser(BETA, distance / (TAPS / 2))) / middle;
  }
  return table;
}

/** Frame n is the input at (n + `shift`) * `step`. That sum must be exact, or the size of a block would change it. */
export interface Spacing {
  step: number;
  shift: number;
}

export type Interpolator = (spacing: Spacing, start: number, count: number, target: Address) => Reading;

export function createInterpolator(workspace: Workspace, input: Signal): Interpolator {
  const { kernels } = workspace;
  const { channels } = input;
  const table = workspace.store((cachedTable ??= makeTable()));
  const span = Math.max(TAPS, Math.ceil(WINDOW_SAMPLES / channels));
  const window = new SlidingWindow(workspace, input, span + TAPS + 1);
  return function* ({ step, shift }, start, count, target) {
    const blockFrames = Math.ceil(span / step);
    for (let done = 0; done < count; done += blockFrames) {
      const frames = Math.min(blockFrames, count - done);
      const frame = start + done + shift;
      const first = Math.floor(frame * step);
      const at = target + done * channels * 8;
      yield* window.moveTo(first - LEAD, Math.floor((frame + frames - 1) * step) - LEAD + TAPS);
      kernels.interpolate(window.address, first, at, frame, frames, channels, step, table, TAPS, PHASES);
    }
  };
}

/** Frame n of the result is the input at n * `step`. */
export function interpolatingStage(workspace: Workspace, input: Signal, step: number): Signal {
  const interpolate = createInterpolator(workspace, input);
  return {
    channels: input.channels,
    start: Math.floor((input.start - TAPS) / step),
    end: Math.ceil((input.end + TAPS) / step),
    read: (start, count, target) => interpolate({ step, shift: 0 }, start, count, target),
  };
}
