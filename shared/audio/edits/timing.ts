// Edits that move audio, and with it every position.
import { EarmarkError } from '../../errors.ts';
import { listFrames, type Clip, type EditList } from '../../model/edit-list.ts';
import {
  composeMaps,
  identityMap,
  mergeRanges,
  movedPiece,
  pieceMap,
  trimMap,
  type FrameRange,
} from '../../model/time-map.ts';
import { conform } from './channels.ts';
import {
  changeLayers,
  changeSpan,
  changeSpans,
  divideClips,
  checkSpan,
  coversAllChannels,
  layerShare,
  overlayClips,
  reverseClips,
  silentClips,
  sliceClips,
  spliceClips,
  type Edited,
  type Span,
} from './clips.ts';
import { crossfadeClips, silence } from './levels.ts';

/** Makes edits one after another, and gives one time map for them all. */
export const inTurn = (list: EditList, edits: readonly ((list: EditList) => Edited)[]): Edited =>
  edits.reduce<Edited>(
    (before, edit) => {
      const after = edit(before.list);
      return { list: after.list, timeMap: composeMaps(before.timeMap, after.timeMap) };
    },
    { list, timeMap: identityMap(listFrames(list)) },
  );

const nothingLeft = (): EarmarkError => new EarmarkError('usage', 'this would remove all of the audio');

function splice(list: EditList, range: FrameRange, inserted: readonly Clip[]): Edited {
  const { start, end } = range;
  checkSpan(list, { start, end });
  const edited = { ...list, clips: spliceClips(list, range, inserted) };
  const [oldFrames, frames] = [listFrames(list), listFrames(edited)];
  if (frames === 0) throw nothingLeft();
  const pieces = [movedPiece(0, 0, start), movedPiece(end, end + frames - oldFrames, oldFrames - end)];
  return { list: edited, timeMap: pieceMap(oldFrames, pieces, frames) };
}

/**
 * Removes ranges from all channels. They all count the frames of `list`, may overlap, and come in any order. A crossfade
 * of up to `crossfadeFrames` is centred on each cut. It takes what it needs from the removed audio, so that the length
 * is the same as without it.
 */
export function removeAll(list: EditList, ranges: readonly FrameRange[], crossfadeFrames = 0): Edited {
  for (const range of ranges) checkSpan(list, range);
  const cuts = mergeRanges(ranges);
  const oldFrames = listFrames(list);
  let frames = 0;
  const pieces = [...cuts, { start: oldFrames }].map(({ start }, index) => {
    const from = cuts[index - 1]?.end ?? 0;
    frames += start - from;
    return movedPiece(from, frames - (start - from), start - from);
  });
  if (frames === 0 && ranges.length > 0) throw nothingLeft();
  const parts = divideClips(
    list.clips,
    cuts.flatMap(({ start, end }) => [start, end]),
  );
  const removed = { ...list, clips: parts.filter((_, index) => index % 2 === 0).flat() };

  // Audio that lies between two cuts gives half of itself to each.
  const room = (index: number): number => pieces[index].frames / (index === 0 || index === cuts.length ? 1 : 2);
  const seams = cuts.flatMap((cut, index) => {
    const half = Math.floor(Math.min(crossfadeFrames / 2, room(index), room(index + 1)));
    const { to } = pieces[index + 1];
    return half > 0 ? { start: to - half, end: to + half, half, cut } : [];
  });
  const mended = changeSpans(removed, seams, (clips, { half, cut }) => {
    const around = (frame: number): Clip[] => sliceClips(list.clips, frame - half, frame + half);
    // Linear gains add up to 1, so the crossfade cannot clip.
    const blended = crossfadeClips(around(cut.start), around(cut.end), 2 * half, 'linear');
    return overlayClips(
      changeLayers(clips, () => []),
      blended,
    );
  });
  return { list: mended.list, timeMap: pieceMap(oldFrames, pieces, frames) };
}

export const remove = (list: EditList, range: FrameRange, crossfadeFrames = 0): Edited =>
  removeAll(list, [range], crossfadeFrames);

export function crop(list: EditList, { start, end }: FrameRange): Edited {
  checkSpan(list, { start, end });
  if (start === end) throw nothingLeft();
  return {
    list: { ...list, clips: sliceClips(list.clips, start, end) },
    timeMap: trimMap(listFrames(list), start, end),
  };
}

export function insertSilence(list: EditList, position: number, frames: number): Edited {
  if (!Number.isSafeInteger(frames) || frames < 1)
    throw new EarmarkError('usage', 'the silence must be at least one frame long');
  return splice(list, { start: position, end: position }, silentClips(frames));
}

/** Puts other audio in a range's place, at the list's rate and channel count. An empty range inserts it. */
export function replace(list: EditList, range: FrameRange, audio: EditList): Edited {
  return splice(
    list,
    range,
    conform(audio, list).clips.map((clip) => ({ ...clip, origin: null })),
  );
}

export function append(list: EditList, audio: EditList): Edited {
  const end = listFrames(list);
  return replace(list, { start: end, end }, audio);
}

/** Adds other audio to some channels from `position` on. The audio grows at its end if it must. */
export function mixIn(list: EditList, position: number, channels: readonly number[], audio: EditList): Edited {
  checkSpan(list, { start: position, end: position, channels });
  const fitted = conform(audio, { sampleRate: list.sampleRate, channels: channels.length });
  const span = { start: position, end: position + listFrames(fitted), channels };
  const routed = changeLayers(fitted.clips, (layer) => ({
    ...layer,
    routes: layer.routes.map((route) => ({ ...route, to: channels[route.to]! })),
  }));
  const frames = listFrames(list);
  const grown = splice(list, { start: frames, end: frames }, silentClips(span.end - frames));
  return { list: changeSpan(grown.list, span, (clips) => overlayClips(clips, routed)).list, timeMap: grown.timeMap };
}

/** Writes other audio over some channels from `position` on, so that they stay in step with the rest. */
export function overwrite(list: EditList, position: number, channels: readonly number[], audio: EditList): Edited {
  const end = Math.min(listFrames(list), position + listFrames(conform(audio, list)));
  return mixIn(silence(list, { start: position, end, channels }).list, position, channels, audio);
}

/** Positions turn round with the audio, unless some channels stay as they are. */
export function reverse(list: EditList, span: Span): Edited {
  if (!coversAllChannels(list, span)) {
    const share = (clips: Clip[], chosen: boolean): Clip[] =>
      changeLayers(clips, (layer) => layerShare(layer, span, chosen));
    return changeSpan(list, span, (clips) => overlayClips(share(clips, false), reverseClips(share(clips, true))));
  }
  const { start, end } = span;
  const frames = listFrames(list);
  const pieces = [
    movedPiece(0, 0, start),
    movedPiece(start, start, end - start, true),
    movedPiece(end, end, frames - end),
  ];
  return { list: changeSpan(list, span, reverseClips).list, timeMap: pieceMap(frames, pieces, frames) };
}
