// What edits are made of: cutting clips, choosing their channels, and laying some over others.
import { EarmarkError } from '../../errors.ts';
import { firstIndexWhere } from '../../model/binary-search.ts';
import { listFrames, placeClips, type Clip, type EditList, type Fade, type Layer } from '../../model/edit-list.ts';
import { identityMap, scaleOffset, type FrameRange, type TimeMap } from '../../model/time-map.ts';

/** An edit's result. The time map leads from the list before it to `list`. */
export interface Edited {
  list: EditList;
  timeMap: TimeMap;
}

/** The frames that an edit works on, and its channels, from 0. Without `channels` it works on all. */
export interface Span extends FrameRange {
  channels?: readonly number[];
}

export const wholeSpan = (list: EditList): Span => ({ start: 0, end: listFrames(list) });

export const allChannels = (count: number): number[] => Array.from({ length: count }, (_, channel) => channel);

export const coversAllChannels = (list: EditList, { channels }: Pick<Span, 'channels'>): boolean =>
  channels === undefined || new Set(channels).size === list.channels;

export function checkChannels(list: EditList, channels: readonly number[]): void {
  if (channels.length === 0) throw new EarmarkError('usage', 'no channel is chosen');
  const unknown = channels.find((channel) => !Number.isInteger(channel) || channel < 0 || channel >= list.channels);
  if (unknown !== undefined)
    throw new EarmarkError('usage', `there is no channel ${unknown + 1}: the audio has ${list.channels}`);
}

export function checkSpan(list: EditList, { start, end, channels }: Span): void {
  const frames = listFrames(list);
  if (!Number.isInteger(start) || !Number.isInteger(end) || end < start)
    throw new EarmarkError('usage', `${start}..${end} is not a range of frames`);
  if (start < 0 || end > frames)
    throw new EarmarkError('usage', `the range ${start}..${end} reaches outside the audio, which has ${frames} frames`);
  if (channels) checkChannels(list, channels);
}

export const silentClips = (frames: number): Clip[] => (frames > 0 ? [{ frames, layers: [], origin: null }] : []);

const advanced = (fade: Fade, frames: number): Fade => ({ ...fade, start: fade.start + fade.step * frames });

function partOfOrigin({ origin, frames }: Clip, start: number, end: number): Clip['origin'] {
  if (!origin) return null;
  const oldFrames = origin.frames ?? frames;
  const [low, high] = (origin.reversed ? [frames - end, frames - start] : [start, end]).map((offset) =>
    scaleOffset(offset, frames, oldFrames),
  );
  return { ...origin, start: origin.start + low, ...(origin.frames !== undefined && { frames: high - low }) };
}

function partOfClip(clip: Clip, start: number, end: number): Clip {
  if (end - start === clip.frames) return clip;
  return {
    frames: end - start,
    layers: clip.layers.map((layer) => ({
      ...layer,
      start: layer.start + (layer.reversed ? clip.frames - end : start),
      fades: layer.fades.map((fade) => advanced(fade, start)),
    })),
    origin: partOfOrigin(clip, start, end),
  };
}

/** The clips that hold the frames `start` to `end`, cut to them. */
export function sliceClips(clips: readonly Clip[], start: number, end = Infinity): Clip[] {
  const placed = placeClips(clips);
  const parts: Clip[] = [];
  for (let index = firstIndexWhere(placed, (each) => each.end > start); placed[index]?.start < end; index++) {
    const { clip, start: at } = placed[index];
    const [from, to] = [Math.max(0, start - at), Math.min(clip.frames, end - at)];
    if (from < to) parts.push(partOfClip(clip, from, to));
  }
  return parts;
}

/** The clips before, between and after sorted frames. */
export const divideClips = (clips: readonly Clip[], frames: readonly number[]): Clip[][] =>
  [0, ...frames].map((start, index) => sliceClips(clips, start, frames[index]));

export const spliceClips = (
  { clips }: EditList,
  { start, end }: FrameRange,
  inserted: readonly Clip[],
): EditList['clips'] => [...sliceClips(clips, 0, start), ...inserted, ...sliceClips(clips, end)];

/** Replaces the clips of sorted spans that do not overlap with others of the same length, so that no position moves. */
export function changeSpans<Each extends Span>(
  list: EditList,
  spans: readonly Each[],
  change: (clips: Clip[], span: Each) => Clip[],
): Edited {
  for (const span of spans) checkSpan(list, span);
  const parts = divideClips(
    list.clips,
    spans.flatMap(({ start, end }) => [start, end]),
  );
  const clips = parts.flatMap((part, index) => (index % 2 === 0 ? part : change(part, spans[index >> 1])));
  return { list: { ...list, clips }, timeMap: identityMap(listFrames(list)) };
}

export const changeSpan = (list: EditList, span: Span, change: (clips: Clip[]) => Clip[]): Edited =>
  changeSpans(list, [span], change);

/** Changes every layer, and leaves out those that no longer sound. `offset` is the clip's first frame among `clips`. */
export function changeLayers(
  clips: readonly Clip[],
  change: (layer: Layer, offset: number) => Layer | Layer[],
): Clip[] {
  let offset = 0;
  return clips.map((clip) => {
    const layers = clip.layers.flatMap((layer) => change(layer, offset)).filter(({ routes }) => routes.length > 0);
    offset += clip.frames;
    return { ...clip, layers };
  });
}

/** Whether a channel is one of a span's. */
export const isChosen = ({ channels }: Pick<Span, 'channels'>, channel: number): boolean =>
  channels?.includes(channel) ?? true;

/** A layer's share of the chosen channels, or of the others. */
export const layerShare = (layer: Layer, span: Pick<Span, 'channels'>, chosen: boolean): Layer => ({
  ...layer,
  routes: layer.routes.filter(({ to }) => isChosen(span, to) === chosen),
});

/** Lays one fade over all of `clips`, on the chosen channels. */
export const fadeClips = (clips: readonly Clip[], fade: Fade, span: Pick<Span, 'channels'> = {}): Clip[] =>
  changeLayers(clips, (layer, offset) => [
    { ...layerShare(layer, span, true), fades: [...layer.fades, advanced(fade, offset)] },
    layerShare(layer, span, false),
  ]);

export const reverseClips = (clips: readonly Clip[]): Clip[] =>
  clips.toReversed().map(({ frames, layers, origin }) => ({
    frames,
    layers: layers.map((layer) => ({
      ...layer,
      reversed: !layer.reversed,
      fades: layer.fades.map((fade) => ({ ...advanced(fade, frames - 1), step: fade.step === 1 ? -1 : 1 })),
    })),
    origin: origin && { ...origin, reversed: !origin.reversed },
  }));

/** The sum of two runs of clips, as long as the longer. It stands in the place of `under`, and has its origins. */
export function overlayClips(under: readonly Clip[], over: readonly Clip[]): Clip[] {
  const sum: Clip[] = [];
  const [lower, upper] = [under.toReversed(), over.toReversed()];
  const take = (stack: Clip[], frames: number): Clip | undefined => {
    const clip = stack.pop();
    if (clip && clip.frames > frames) stack.push(partOfClip(clip, frames, clip.frames));
    return clip && partOfClip(clip, 0, frames);
  };
  while (lower.length + upper.length > 0) {
    const frames = Math.min(lower.at(-1)?.frames ?? Infinity, upper.at(-1)?.frames ?? Infinity);
    const [first, second] = [take(lower, frames), take(upper, frames)];
    sum.push({ frames, layers: [...(first?.layers ?? []), ...(second?.layers ?? [])], origin: first?.origin ?? null });
  }
  return sum;
}
