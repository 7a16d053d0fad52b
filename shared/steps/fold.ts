// Loops that start with the audio have nothing before them to crossfade with. These steps use what follows their end.
import { changeLayers, changeSpan, overlayClips, sliceClips } from '../audio/edits/clips.ts';
import { blend } from '../audio/edits/levels.ts';
import { crop } from '../audio/edits/timing.ts';
import { chooseShape } from '../audio/loops/crossfade.ts';
import { readFrames } from '../audio/loops/sound.ts';
import { demand } from '../errors.ts';
import { counted } from '../model/describe.ts';
import type { EditList } from '../model/edit-list.ts';
import { movePoint, type FrameRange } from '../model/time-map.ts';
import { defineStep, type StepContext, type StepResult } from './kind.ts';
import { length, position } from './params.ts';

const DEFAULT_CROSSFADE_SECONDS = 0.1;
/** The fade starts this late, so that the seam itself is audio that runs on untouched. */
const HELD_FRAMES = 64;
const LEVEL_SECONDS = 0.02;
/** A tail has died away if it ends with this part of the power that it starts with. */
const DIED_AWAY_RATIO = 0.01;
const MAX_ROUNDS = 16;

async function crossfadeIntoStart(context: StepContext, { start, end }: FrameRange, frames: number): Promise<EditList> {
  const after = { start: start + frames, end: end + frames };
  const shape = context.quick ? 's-curve' : await chooseShape(await context.sound(), after, frames);
  context.say(`the audio after the loop's end fades into its start, over ${counted(frames, 'frame')}`);
  const held = Math.min(HELD_FRAMES, Math.floor(frames / 4));
  const { list } = blend(context.list, { start: start + held, end: start + frames }, end + held, 'back', shape);
  const continuation = sliceClips(list.clips, end, end + held);
  return changeSpan(list, { start, end: start + held }, (own) =>
    overlayClips(
      changeLayers(own, () => []),
      continuation,
    ),
  ).list;
}

/** A tail that outlasts the loop goes round it again. */
function addTail({ list, frames, say }: StepContext, { start, end }: FrameRange): EditList {
  const lead = sliceClips(list.clips, 0, start);
  let looped = sliceClips(list.clips, start, end);
  demand(frames - end <= MAX_ROUNDS * (end - start), `its tail is more than ${MAX_ROUNDS} times as long as its loop`);
  for (let from = end; from < frames; from += end - start) {
    looped = overlayClips(looped, sliceClips(list.clips, from, from + end - start));
  }
  say(`the tail of ${counted(frames - end, 'frame')} is added to the loop's start`);
  return { ...list, clips: [...lead, ...looped, ...sliceClips(list.clips, end)] };
}

async function diesAway({ frames, sampleRate, quick, sound }: StepContext, end: number): Promise<boolean> {
  if (quick) return true;
  const audio = await sound();
  const count = Math.min(Math.ceil(LEVEL_SECONDS * sampleRate), Math.ceil((frames - end) / 4));
  const energyFrom = async (frame: number): Promise<number> =>
    (await readFrames(audio, frame, frame + count)).reduce((sum, sample) => sum + sample * sample, 0);
  return (await energyFrom(frames - count)) <= DIED_AWAY_RATIO * (await energyFrom(end));
}

/** Where the beats that the file states end. */
function endOfBeats({ metadata: { tempo }, timeMap, sampleRate }: StepContext): number | null {
  const end = tempo?.beats ? Math.round((tempo.beats * 60 * sampleRate) / tempo.bpm) : Infinity;
  return end <= timeMap.oldFrames ? movePoint(timeMap, end) : null;
}

const endingWith = (list: EditList, loop: FrameRange): StepResult => ({
  ...crop(list, { start: 0, end: loop.end }),
  loop,
});

export const foldTailStep = defineStep({
  label: 'Fold the tail into the loop',
  help: "move the audio after the loop's end into its start",
  group: 'Loop',
  params: {
    value: length({ label: 'Crossfade', otherwise: 'a tail that dies away is added whole' }),
    end: position({ label: 'Loop end', otherwise: "that of the first loop, or of the file's beats" }),
  },
  range: 'no',
  channels: 'no',
  reshapes: true,
  async apply(context, { value, end: given }) {
    const { frames, sampleRate, loops } = context;
    const end = given ?? loops.at(0)?.end ?? endOfBeats(context);
    demand(end !== null, 'it has no loop to fold into; say where that ends, as in "fold-tail end=8s"');
    const loop = { start: loops.at(0)?.start ?? 0, end };
    demand(loop.start < end, `the loop ${loop.start}..${end} does not end after its start`);
    if (end >= frames) return (context.say('no audio follows the loop, so nothing is folded'), null);
    if (value === undefined && (await diesAway(context, end))) return endingWith(addTail(context, loop), loop);
    const wanted = Math.max(1, value ?? Math.round(DEFAULT_CROSSFADE_SECONDS * sampleRate));
    return endingWith(await crossfadeIntoStart(context, loop, Math.min(wanted, frames - end, end - loop.start)), loop);
  },
});

export const loopWholeStep = defineStep({
  label: 'Loop the whole file',
  help: 'fade its end into its start, so that an ambience repeats with no seam',
  group: 'Loop',
  params: { value: length({ label: 'Crossfade', default: '2s' }) },
  range: 'no',
  channels: 'no',
  reshapes: true,
  async apply(context, { value }) {
    const frames = Math.min(Math.max(1, value), Math.floor(context.frames / 3));
    demand(frames > 0, `it is too short to loop: it has ${counted(context.frames, 'frame')}`);
    const loop = { start: 0, end: context.frames - frames };
    return endingWith(await crossfadeIntoStart(context, loop, frames), loop);
  },
});
