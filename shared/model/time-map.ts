// Where an edit, a trim or a change of rate takes each position. All that holds a position goes through a time map.
import { firstIndexWhere, firstNumberWhere } from './binary-search.ts';

/** Half-open, in frames. */
export interface FrameRange {
  start: number;
  end: number;
}

/** The same frames, in sorted ranges that are not empty and do not touch. Gaps up to `maxGap` are closed. */
export function mergeRanges(ranges: readonly FrameRange[], maxGap = 0): FrameRange[] {
  const merged: FrameRange[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end + maxGap) last.end = Math.max(last.end, end);
    else if (start < end) merged.push({ start, end });
  }
  return merged;
}

/** Old frames that stay together. */
export interface Piece {
  /** Its lowest old frame. */
  from: number;
  /** Its lowest new frame, before the change of rate. */
  to: number;
  oldFrames: number;
  /** Its new length, before the change of rate. It differs from the old one where the audio is stretched. */
  frames: number;
  reversed: boolean;
}

/** Plain data. */
export interface TimeMap {
  oldFrames: number;
  /** Sorted by `from`. No two share an old frame or a new one. */
  pieces: Piece[];
  /** Where the old end lands, before the change of rate, for positions that lie past it. Null drops those. */
  overhangAt: number | null;
  /** The new sample rate over the old. It multiplies the frames after the pieces are laid out. */
  ratio: number;
  /** The frames of the new audio, after the change of rate. */
  frames: number;
}

export interface MovedRange extends FrameRange {
  /** How many of the old frames are gone. */
  lostFrames: number;
  /** Whether all of it stays in one piece, with nothing put inside it. It may be reversed as a whole. */
  intact: boolean;
}

/** Frames that keep their length. */
export const movedPiece = (from: number, to: number, frames: number, reversed = false): Piece => ({
  from,
  to,
  oldFrames: frames,
  frames,
  reversed,
});

export const isStretched = ({ oldFrames, frames }: Piece): boolean => oldFrames !== frames;

/** The frame of something `to` frames long that stands where `offset` does in something `from` frames long. */
export const scaleOffset = (offset: number, from: number, to: number): number =>
  from === to ? offset : Math.round((offset * to) / from);

function continues(first: Piece, next: Piece): boolean {
  if (first.reversed !== next.reversed || first.from + first.oldFrames !== next.from) return false;
  return first.reversed ? next.to + next.frames === first.to : first.to + first.frames === next.to;
}

/** Sorts pieces, leaves out the empty ones, and joins those that continue each other. Stretched ones keep their ends. */
function joined(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces.filter(({ oldFrames }) => oldFrames > 0).sort((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (last && continues(last, piece) && !isStretched(last) && !isStretched(piece))
      result[result.length - 1] = movedPiece(
        last.from,
        Math.min(last.to, piece.to),
        last.frames + piece.frames,
        last.reversed,
      );
    else result.push(piece);
  }
  return result;
}

/** A map with no change of rate. Positions past the old audio stay if its last frame does, unreversed. */
export function pieceMap(oldFrames: number, pieces: readonly Piece[], frames: number): TimeMap {
  const sorted = joined(pieces);
  const last = sorted.at(-1);
  const keepsEnd = last && !last.reversed && last.from + last.oldFrames === oldFrames;
  const overhangAt = keepsEnd ? last.to + last.frames : oldFrames === 0 ? 0 : null;
  return { oldFrames, pieces: sorted, overhangAt, ratio: 1, frames };
}

/** From the new frames back to the old, for a map with no change of rate. */
export function invertMap({ oldFrames, pieces, frames }: TimeMap): TimeMap {
  const back = pieces.map((piece) => ({
    ...piece,
    from: piece.to,
    to: piece.from,
    oldFrames: piece.frames,
    frames: piece.oldFrames,
  }));
  return pieceMap(frames, back, oldFrames);
}

/** The length that a range gets. */
export const stretchedLength = ({ start, end }: FrameRange, factor = 1): number =>
  Math.max(1, Math.round((end - start) * factor));

/**
 * Makes a range `frames` long. Each of `loops` inside it gets its own `frames` or else the nearest whole length, which
 * sets its pitch, and ends that later edits cannot round apart.
 */
export function stretchMap(
  oldFrames: number,
  range: FrameRange,
  frames: number,
  loops: readonly (FrameRange & { frames?: number })[] = [],
): TimeMap {
  const scaled = (length: number): number => scaleOffset(length, range.end - range.start, frames);
  const [newEnd, growth] = [range.start + frames, range.start + frames - range.end];
  const anchors = new Map([
    [0, 0],
    [range.start, range.start],
    [range.end, newEnd],
    [oldFrames, oldFrames + growth],
  ]);
  for (const { start, end, frames: wanted } of loops.filter(
    (loop) => loop.start >= range.start && loop.end <= range.end,
  )) {
    const length = wanted ?? Math.max(1, scaled(end - start));
    // What follows the loop keeps a frame at least.
    const lastStart = Math.max(range.start, newEnd - length - 1);
    const newStart =
      anchors.get(start) ??
      (anchors.has(end) ? anchors.get(end)! - length : Math.min(lastStart, range.start + scaled(start - range.start)));
    anchors.set(start, newStart);
    if (!anchors.has(end)) anchors.set(end, Math.min(newEnd, newStart + length));
  }
  let [from, to] = [0, 0];
  const pieces = [...anchors]
    .sort(([a], [b]) => a - b)
    .map(([oldFrame, newFrame]): Piece => {
      const piece = { from, to, oldFrames: oldFrame - from, frames: Math.max(0, newFrame - to), reversed: false };
      [from, to] = [oldFrame, to + piece.frames];
      return piece;
    });
  return pieceMap(oldFrames, pieces, oldFrames + growth);
}

/** Keeps `start` to `end`. With no `end` it keeps the rest, and the positions that lie past the audio too. */
export function trimMap(oldFrames: number, start: number, end?: number): TimeMap {
  const frames = (end ?? oldFrames) - start;
  const pieces = joined([movedPiece(start, 0, frames)]);
  return { oldFrames, pieces, overhangAt: end === undefined ? frames : null, ratio: 1, frames };
}

export const identityMap = (frames: number): TimeMap => trimMap(frames, 0);

/** `map`, then a change of rate. Give `frames` where the resampler rounds the length in its own way. */
export function withRate(map: TimeMap, ratio: number, frames = Math.round(map.frames * ratio)): TimeMap {
  return { ...map, ratio: map.ratio * ratio, frames };
}

/** Whether every frame stays where it was, and none is added. */
export function isIdentity({ oldFrames, pieces, ratio, frames }: TimeMap): boolean {
  const [first] = pieces;
  const staysWhole = first ? first.oldFrames === oldFrames && first.to === 0 && !first.reversed : oldFrames === 0;
  return ratio === 1 && frames === oldFrames && staysWhole;
}

/** The index of the first piece that ends after an old frame. */
const firstReaching = (pieces: readonly Piece[], frame: number): number =>
  firstIndexWhere(pieces, ({ from, oldFrames }) => from + oldFrames > frame);

/** The parts of `pieces` that hold the old frames `start` to `end`. */
function within(pieces: readonly Piece[], start: number, end: number): Piece[] {
  const parts: Piece[] = [];
  for (let index = firstReaching(pieces, start); index < pieces.length && pieces[index]!.from < end; index++) {
    const { from, to, oldFrames, frames, reversed } = pieces[index]!;
    const [first, last] = [Math.max(from, start), Math.min(from + oldFrames, end)];
    const [low, high] = [scaleOffset(first - from, oldFrames, frames), scaleOffset(last - from, oldFrames, frames)];
    parts.push({
      from: first,
      to: to + (reversed ? frames - high : low),
      oldFrames: last - first,
      frames: high - low,
      reversed,
    });
  }
  return parts;
}

/** As `within`, with the positions past the old audio where the map keeps those. */
function keptParts({ pieces, oldFrames, overhangAt }: TimeMap, start: number, end: number): Piece[] {
  const parts = within(pieces, start, end);
  if (overhangAt === null || end <= oldFrames) return parts;
  const from = Math.max(start, oldFrames);
  return joined([...parts, movedPiece(from, overhangAt + from - oldFrames, end - from)]);
}

/** `first`, then `second`. A change of rate comes last, so only `second` may have one. */
export function composeMaps(first: TimeMap, second: TimeMap): TimeMap {
  if (first.ratio !== 1) throw new RangeError('a change of rate must be the last step of a time map');
  const pieces = first.pieces.flatMap((outer): Piece | Piece[] => {
    if (outer.frames === 0) {
      const to = placePoint(second, outer.to);
      return to === null ? [] : { ...outer, to };
    }
    return within(second.pieces, outer.to, outer.to + outer.frames).map((inner): Piece => {
      const low = scaleOffset(inner.from - outer.to, outer.frames, outer.oldFrames);
      const high = scaleOffset(inner.from + inner.oldFrames - outer.to, outer.frames, outer.oldFrames);
      const from = outer.from + (outer.reversed ? outer.oldFrames - high : low);
      return { ...inner, from, oldFrames: high - low, reversed: outer.reversed !== inner.reversed };
    });
  });
  const keepsOverhang = first.overhangAt !== null && second.overhangAt !== null;
  const overhangAt = keepsOverhang ? placePoint(second, first.overhangAt!) : null;
  return { ...second, oldFrames: first.oldFrames, pieces: joined(pieces), overhangAt };
}

function placePoint(map: TimeMap, position: number): number | null {
  // The usual cases come first, as an edit moves thousands of markers between two frames of the screen.
  const near = map.pieces.at(firstReaching(map.pieces, position - 1));
  if (near && near.from <= position && position < near.from + near.oldFrames && !near.reversed)
    return near.to + scaleOffset(position - near.from, near.oldFrames, near.frames);
  if (position < map.oldFrames && (!near || near.from >= position + 1)) return null;
  const [after] = keptParts(map, position, position + 1);
  if (after && !after.reversed) return after.to;
  const [before] = keptParts(map, position - 1, position);
  if (before && !before.reversed) return before.to + before.frames;
  if (after) return after.to + after.frames;
  if (before) return before.to;
  // Empty audio has one position, which no frame holds.
  return map.oldFrames === 0 && position === 0 ? 0 : null;
}

/**
 * Where a position lands, or null if the frames on both sides of it are gone. It follows the frame that it starts, or
 * else the one that it ends. On the edge of a reversed piece it stays with the audio that is not reversed.
 */
export function movePoint(map: TimeMap, position: number): number | null {
  const placed = placePoint(map, position);
  return placed === null ? null : Math.round(placed * map.ratio);
}

/** Where a position would lie whose audio is cut off the start or the end: before frame 0, or past the last. Otherwise null. */
export function frameBeyond({ pieces, ratio }: TimeMap, position: number): number | null {
  const [first, last] = [pieces.at(0), pieces.at(-1)];
  if (!first || !last) return null;
  const piece = position < first.from ? first : position > last.from + last.oldFrames ? last : null;
  if (!piece || piece.reversed) return null;
  return Math.round((piece.to + ((position - piece.from) * piece.frames) / piece.oldFrames) * ratio);
}

/** As `moveRange`, before the change of rate. Where the audio is sped up, it may be empty. */
export function placeRange(map: TimeMap, { start, end }: FrameRange): MovedRange | null {
  const holder = map.pieces.at(firstReaching(map.pieces, start));
  if (
    holder &&
    holder.from <= start &&
    start < end &&
    end <= holder.from + holder.oldFrames &&
    !holder.reversed &&
    !isStretched(holder)
  )
    return { start: holder.to + start - holder.from, end: holder.to + end - holder.from, lostFrames: 0, intact: true };
  const parts = keptParts(map, start, end);
  if (parts.length === 0) return null;
  const lostFrames = parts.reduce((rest, part) => rest - part.oldFrames, end - start);
  return {
    start: parts.reduce((lowest, part) => Math.min(lowest, part.to), Infinity),
    end: parts.reduce((highest, part) => Math.max(highest, part.to + part.frames), 0),
    lostFrames,
    intact: lostFrames === 0 && parts.every((part, index) => index === 0 || continues(parts[index - 1]!, part)),
  };
}

/** The span of what is left of a range, at least a frame long, or null if nothing is left. Each end is rounded. */
export function moveRange(map: TimeMap, range: FrameRange): MovedRange | null {
  const placed = placeRange(map, range);
  if (!placed) return null;
  const start = Math.round(placed.start * map.ratio);
  return { ...placed, start, end: Math.max(start + 1, Math.round(placed.end * map.ratio)) };
}

/** As `moveRange`, but the length is rounded by itself, because it sets a loop's pitch and its seam. */
export function moveLoop(map: TimeMap, range: FrameRange): MovedRange | null {
  const placed = placeRange(map, range);
  if (!placed) return null;
  const length = Math.max(1, Math.round((placed.end - placed.start) * map.ratio));
  const rounded = Math.round(placed.start * map.ratio);
  const start = rounded + length === map.frames + 1 && rounded > 0 ? rounded - 1 : rounded;
  return { ...placed, start, end: start + length };
}

/**
 * By how many old frames the new audio starts later than the old; negative if audio was put before it. A time
 * reference becomes `(reference + startShift(map)) * map.ratio`.
 */
export function startShift({ pieces, oldFrames, overhangAt }: TimeMap): number {
  const [first] = pieces;
  if (!first) return overhangAt === null ? 0 : oldFrames - overhangAt;
  return first.from - pieces.reduce((lowest, { to }) => Math.min(lowest, to), Infinity);
}

/** Where a frame lands, or else the next one that remains. The end of the audio stays its end. */
export function frameAfter(map: TimeMap, frame: number): number {
  if (frame >= map.oldFrames) return map.frames;
  return movePoint(map, frame) ?? moveRange(map, { start: frame, end: map.oldFrames })?.start ?? map.frames;
}

/** The last old frame that lands at or before `frame`. The map must keep the order of the audio. */
export const frameBefore = (map: TimeMap, frame: number): number =>
  Math.max(0, firstNumberWhere(map.oldFrames + 1, (old) => frameAfter(map, old) > frame) - 1);
