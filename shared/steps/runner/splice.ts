// Renders a span and puts it into the list: blended in at its edges, and with each clean loop processed going round.
import { AudioReader } from '../../audio/audio-reader.ts';
import { pickChannels } from '../../audio/edits/channels.ts';
import {
  allChannels,
  changeLayers,
  layerShare,
  overlayClips,
  sliceClips,
  spliceClips,
  type Edited,
  type Span,
} from '../../audio/edits/clips.ts';
import { crossfadeClips } from '../../audio/edits/levels.ts';
import { roughlyClicks } from '../../audio/loops/seam.ts';
import { plainMix } from '../../audio/recipe.ts';
import type { AudioSources } from '../../audio/sources.ts';
import { listFrames, type Clip, type EditList } from '../../model/edit-list.ts';
import type { Loop } from '../../model/metadata.ts';
import {
  isStretched,
  moveLoop,
  movePoint,
  stretchedLength,
  stretchMap,
  type FrameRange,
  type TimeMap,
} from '../../model/time-map.ts';
import type { Figures } from '../../processing/figures.ts';
import type { Rendering } from '../../processing/rendering.ts';
import type { Processing } from '../kind.ts';
import { bestFit, fitNoteLoop, type NoteLoop } from './note-loops.ts';

const BLEND_SECONDS = 0.01;
/** A blend, and then the frames by which a seam is judged. */
const PHASE_LEAD_SECONDS = 0.03;
/** Each costs a rendering of its own. */
const MAX_LOOPS = 64;

export interface SpliceTools {
  sources: AudioSources;
  sampleRate: number;
  /** In frames of the list. */
  loops: readonly Loop[];
  /** Whether audio may be read, to see which loops are clean. */
  readsAudio: boolean;
  /** Gives the number of the new source, and the figures unless it is rendered only when it is read. */
  store(rendering: Rendering): Promise<{ source: number; figures?: Figures[] }>;
}

/** Clips of the chosen channels, and the frame of the list at which they start. */
interface Run {
  start: number;
  clips: Clip[];
}

const partOf = (run: Run, start: number, end: number): Clip[] =>
  sliceClips(run.clips, start - run.start, end - run.start);

/** `base` with `over` in its place from `start` to `end`. The first `head` frames and the last `tail` are crossfaded. */
function patched(base: Run, over: Run, { start, end }: FrameRange, head: number, tail: number): Run {
  const blend = (from: Run, to: Run, at: number, frames: number): Clip[] =>
    crossfadeClips(partOf(from, at, at + frames), partOf(to, at, at + frames), frames, 's-curve');
  const clips = [
    ...partOf(base, base.start, start),
    ...blend(base, over, start, head),
    ...partOf(over, start + head, end - tail),
    ...blend(over, base, end - tail, tail),
    ...partOf(base, end, Infinity),
  ];
  return { start: base.start, clips };
}

/**
 * Puts a loop that was processed going round in the place of the same frames of `wet`. `round` starts a little before
 * the loop. The loop's end is blended into that lead, so it is seamless even if the processor does not repeat itself.
 */
function withLoop(wet: Run, round: Run, { start, end }: FrameRange, room: FrameRange, blend: number): Run {
  const nextRound = { start: round.start + end - start, clips: round.clips };
  const closed = patched(round, nextRound, { start: end - blend, end: end + blend }, blend, 0);
  const [wayIn, wayOut] = [start - Math.max(round.start, room.start), Math.min(blend, room.end - end)];
  return patched(wet, closed, { start: start - wayIn, end: end + wayOut }, Math.min(blend, wayIn), wayOut);
}

/** Clips with no sound that take the place of a span of the list, stretched as the map says. */
function stretchedOrigins({ clips }: EditList, { start, end }: FrameRange, timeMap: TimeMap): Clip[] {
  const inside = timeMap.pieces.flatMap(({ from }) => (from > start && from < end ? from : []));
  const placeOf = (frame: number): number =>
    frame === timeMap.oldFrames ? timeMap.frames : (movePoint(timeMap, frame) ?? 0);
  let at = start;
  return [...inside, end].flatMap((stop) =>
    sliceClips(clips, at, stop).flatMap(({ frames: oldFrames, origin }) => {
      const frames = placeOf(at + oldFrames) - placeOf(at);
      at += oldFrames;
      return frames > 0 ? { frames, layers: [], origin: origin && { frames: oldFrames, ...origin } } : [];
    }),
  );
}

async function cleanLoops(list: EditList, span: FrameRange, tools: SpliceTools): Promise<Loop[]> {
  const touched = tools.loops.filter(
    ({ start, end, mode }) => mode !== 'alternating' && start < span.end && end > span.start && end <= listFrames(list),
  );
  const distinct = [...new Map(touched.map((loop) => [`${loop.start}..${loop.end}`, loop])).values()];
  const sound = new AudioReader(tools.sources, list);
  const clean: Loop[] = [];
  for (const loop of tools.readsAudio ? distinct.slice(0, MAX_LOOPS) : [])
    if (!(await roughlyClicks(sound, loop))) clean.push(loop);
  // A short loop goes last, so that it keeps its seam where it lies inside a longer one.
  return clean.sort((a, b) => b.end - b.start - (a.end - a.start));
}

export async function renderSpan(
  list: EditList,
  span: Span,
  stages: Rendering['stages'],
  { lengthFactor, semitones, movesPhase, mends, costly }: Processing,
  tools: SpliceTools,
): Promise<Edited & { figures?: Figures[] }> {
  const { sampleRate } = tools;
  const own = span.channels ? pickChannels(list, span.channels).list : list;
  const routes = allChannels(own.channels).map((channel) => ({ from: channel, to: channel, gain: 1 }));
  const [oldFrames, outputFrames] = [listFrames(list), stretchedLength(span, lengthFactor)];
  const soundOf = (clips: Clip[]): AudioReader => new AudioReader(tools.sources, { ...own, clips });
  const loops = mends ? [] : await cleanLoops(own, span, tools);
  const notes = new Map<Loop, NoteLoop>();
  for (const loop of movesPhase && !span.channels ? loops : []) {
    const note = await fitNoteLoop(soundOf(own.clips), loop, { lengthFactor, semitones });
    if (note) notes.set(loop, note);
  }
  const timeMap = stretchMap(oldFrames, span, outputFrames, [...notes.values(), ...tools.loops]);
  const output = { start: span.start, end: span.start + outputFrames };
  const blendFrames = mends ? 0 : Math.ceil(BLEND_SECONDS * sampleRate);

  async function render(
    { start, end }: FrameRange,
    frames: number,
    round: { before: number; after: number } | null,
  ): Promise<{ clips: Clip[]; figures?: Figures[] }> {
    const range = { start: start - (round?.before ?? 0), end: start + frames + (round?.after ?? 0) };
    const setup = { sampleRate, span: { start, end }, outputFrames: frames, isLoop: round !== null };
    const { source, figures } = await tools.store({ ...setup, input: plainMix(own), range, stages, costly });
    const layer = { source, sampleRate: list.sampleRate, start: 0, reversed: false, routes, fades: [], rendered: true };
    return { clips: [{ frames: range.end - range.start, layers: [layer], origin: null }], figures };
  }

  const { clips, figures } = await render(span, outputFrames, null);
  const edge = Math.min(blendFrames, Math.floor(Math.min(outputFrames, span.end - span.start) / 4));
  const [head, tail] = [span.start > 0 ? edge : 0, span.end < oldFrames ? edge : 0];
  const dryBefore = { start: 0, clips: own.clips };
  const dryAfter = { start: output.end - span.end, clips: own.clips };
  let wet: Run = { start: span.start, clips };
  for (const loop of loops) {
    const moved = moveLoop(timeMap, loop);
    if (
      moved &&
      loop.start >= span.start &&
      loop.end <= span.end &&
      moved.start >= output.start + head &&
      moved.end <= output.end - tail
    ) {
      const frames = moved.end - moved.start;
      const blend = Math.min(blendFrames, Math.floor(frames / 2));
      const lead = movesPhase || lengthFactor ? Math.ceil(PHASE_LEAD_SECONDS * sampleRate) : blend;
      const slack = moved.start - lead < output.start ? 0 : Math.ceil((notes.get(loop)?.periodFrames ?? 0) / 2);
      const { clips: round } = await render(loop, frames, { before: lead + slack, after: slack });
      // A note's loop is turned by a part of a cycle, so that it does not cancel the audio that fades into it.
      const wayIn = partOf(wet, moved.start - lead, moved.start - lead + blend);
      const turn = slack > 0 ? await bestFit(soundOf(wayIn), soundOf(sliceClips(round, 0, blend + 2 * slack))) : 0;
      wet = withLoop(
        wet,
        { start: moved.start - lead, clips: sliceClips(round, turn, turn + lead + frames) },
        moved,
        output,
        blend,
      );
    } else if (output.end === span.end) {
      // Only one side of the seam would be processed, so the step lets go of that side for a moment.
      for (const frame of [loop.start, loop.end].filter((each) => each >= span.start && each <= span.end)) {
        const dip = { start: Math.max(span.start, frame - 2 * edge), end: Math.min(span.end, frame + 2 * edge) };
        wet = patched(wet, dryBefore, dip, Math.floor((frame - dip.start) / 2), Math.floor((dip.end - frame) / 2));
      }
    }
  }
  wet = patched(wet, dryBefore, { start: output.start, end: output.start + head }, 0, head);
  wet = patched(wet, dryAfter, { start: output.end - tail, end: output.end }, tail, 0);

  const routed = changeLayers(wet.clips, (layer) => ({
    ...layer,
    routes: layer.routes.map((route) => ({ ...route, to: span.channels?.[route.to] ?? route.to })),
  }));
  const under = timeMap.pieces.some(isStretched)
    ? stretchedOrigins(list, span, timeMap)
    : changeLayers(sliceClips(list.clips, span.start, span.end), (layer) => layerShare(layer, span, false));
  return { list: { ...list, clips: spliceClips(list, span, overlayClips(under, routed)) }, timeMap, figures };
}
