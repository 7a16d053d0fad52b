// WAV's IMA ADPCM. A block has a header a channel (the first sample, the step index, a spare byte). Then the
// channels take turns by words of eight codes, the low nibble first.
import { ImaState, LAST_STEP_INDEX } from './ima-state.ts';
import { readInt16LE, writeInt16LE } from './int16.ts';
import { wavBlockCodec } from './wav-blocks.ts';

const WORD_BYTES = 4;
/** The step index falls by one a frame at most, so where it started has stopped mattering by about here. */
const TRIAL_FRAMES = 64;
const TRIAL_INDEX_STRIDE = 8;

/** Where a code lies, counted from its channel's header. */
const byteOfCode = (code: number, channels: number): number =>
  ((code >> 3) + 1) * WORD_BYTES * channels + ((code >> 1) & 3);

/** Found by trial rather than carried over, so that a block depends on its own samples alone. */
function bestStepIndex(state: ImaState, values: Int16Array): number {
  const frames = Math.min(values.length, TRIAL_FRAMES);
  let best = 0;
  let leastError = Infinity;
  for (let stepIndex = 0; stepIndex <= LAST_STEP_INDEX; stepIndex += TRIAL_INDEX_STRIDE) {
    state.restart(values[0], stepIndex);
    let error = 0;
    for (let frame = 1; frame < frames && error < leastError; frame++) {
      state.encode(values[frame]);
      const miss = values[frame] - state.value;
      error += miss * miss;
    }
    if (error < leastError) {
      best = stepIndex;
      leastError = error;
    }
  }
  return best;
}

export const imaAdpcm = wavBlockCodec({
  name: 'IMA ADPCM',
  header: { bytes: WORD_BYTES, frames: 1 },
  codedFrames(byteCount, channels, cut) {
    const round = WORD_BYTES * channels;
    const lastChannelsBytes = Math.max(0, (byteCount % round) - (round - WORD_BYTES));
    return 8 * Math.floor(byteCount / round) + (cut || channels === 1 ? 2 * lastChannelsBytes : 0);
  },
  channelDecoder({ channels }) {
    const state = new ImaState();
    return (bytes, at, channel, values) => {
      const header = at + WORD_BYTES * channel;
      values[0] = state.restart(readInt16LE(bytes, header), bytes[header + 2]).value;
      for (let code = 0; code < values.length - 1; code++) {
        values[code + 1] = state.decode((bytes[header + byteOfCode(code, channels)] >> (4 * (code & 1))) & 15);
      }
    };
  },
  channelEncoder({ channels }) {
    const state = new ImaState();
    return (bytes, at, channel, values) => {
      const header = at + WORD_BYTES * channel;
      state.restart(values[0], bestStepIndex(state, values));
      writeInt16LE(bytes, header, state.value);
      bytes[header + 2] = state.stepIndex;
      for (let code = 0; code < values.length - 1; code++) {
        bytes[header + byteOfCode(code, channels)] |= state.encode(values[code + 1]) << (4 * (code & 1));
      }
    };
  },
});
