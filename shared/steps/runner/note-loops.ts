// Keeps the loop of a note in tune and in phase, where a step changes its length or its pitch but not both alike.
import { analyse } from '../../audio/analysis/table.ts';
import { readFrames, type Sound } from '../../audio/loops/sound.ts';
import type { FrameRange } from '../../model/time-map.ts';

/** Half a cycle in a longer loop is less than a cent. */
const MAX_SECONDS = 20;
const MIN_HEARD_SECONDS = 0.3;
const MAX_CENTS = 0.5;
const ONSET_SENSITIVITY = 50;

export interface NoteLoop extends FrameRange {
  /** Its new length. */
  frames: number;
  /** Of the new note. */
  periodFrames: number;
}

/**
 * A loop holds whole cycles, so any other length would detune it. This gives the nearest length that does not, or null
 * for a loop that is no single note.
 */
export async function fitNoteLoop(
  sound: Sound,
  { start, end }: FrameRange,
  { lengthFactor = 1, semitones = 0 }: { lengthFactor?: number; semitones?: number },
): Promise<NoteLoop | null> {
  const { sampleRate, channels } = sound;
  const length = end - start;
  if (length > MAX_SECONDS * sampleRate) return null;
  const startFrame = Math.max(0, Math.min(start, end - Math.ceil(MIN_HEARD_SECONDS * sampleRate)));
  const request = { pitch: {}, onsets: { sensitivity: ONSET_SENSITIVITY, gapFrames: 0 } };
  const { pitch, onsets } = await analyse(sound, { sampleRate, channels, startFrame, endFrame: end }, request);
  if (pitch === null || onsets.some(({ position }) => startFrame + position > start)) return null;
  const cycles = Math.max(1, Math.round((length * 440 * 2 ** ((pitch - 69) / 12)) / sampleRate));
  const periodFrames = length / cycles / 2 ** (semitones / 12);
  const even = length * lengthFactor;
  const tuned = Math.max(1, Math.round(even / periodFrames)) * periodFrames;
  const isInTune = Math.abs(1200 * Math.log2(tuned / Math.round(even))) <= MAX_CENTS;
  return { start, end, frames: Math.max(1, Math.round(isInTune ? even : tuned)), periodFrames };
}

/** The frame of `longer` from which it is most like `shorter`. */
export async function bestFit(shorter: Sound, longer: Sound): Promise<number> {
  const [wanted, offered] = [await readFrames(shorter, 0, shorter.frames), await readFrames(longer, 0, longer.frames)];
  let best = { place: 0, difference: Infinity };
  for (let place = 0; place <= longer.frames - shorter.frames; place++) {
    let difference = 0;
    for (let index = 0, other = place * longer.channels; index < wanted.length; index++, other++) {
      difference += (wanted[index] - offered[other]) ** 2;
    }
    if (difference < best.difference) best = { place, difference };
  }
  return best.place;
}
