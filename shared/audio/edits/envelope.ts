import { listFrames, type Clip, type EditList } from '../../model/edit-list.ts';
import {
  changeLayers,
  changeSpans,
  fadeClips,
  isChosen,
  silentClips,
  sliceClips,
  type Edited,
  type Span,
} from './clips.ts';

export interface EnvelopePoint {
  frame: number;
  factor: number;
}

/** Frame i of `frames` is multiplied by `from + (to - from) * i / frames`. */
function rampClips(clips: Clip[], span: Span, from: number, to: number): Clip[] {
  const [frames, peak] = [span.end - span.start, Math.max(from, to)];
  const scaled = changeLayers(clips, (layer) => ({
    ...layer,
    routes: layer.routes.map((route) => (isChosen(span, route.to) ? { ...route, gain: route.gain * peak } : route)),
  }));
  if (from === to) return scaled;
  // A ramp is a part of a longer fade, which reaches the higher of the two levels.
  const length = (frames * peak) / Math.abs(to - from);
  return fadeClips(scaled, { shape: 'linear', start: (length * from) / peak, step: to > from ? 1 : -1, length }, span);
}

/** Draws straight lines of gain between sorted points. The first and the last level hold to the ends of the audio. */
export function applyEnvelope(list: EditList, points: readonly EnvelopePoint[], channels?: Span['channels']): Edited {
  const all = [{ ...points[0], frame: 0 }, ...points, { ...points[points.length - 1], frame: listFrames(list) }];
  const ramps = all
    .slice(1)
    .map(({ frame, factor }, index) => ({ start: all[index].frame, end: frame, from: all[index].factor, to: factor }))
    .filter(({ start, end, from, to }) => start < end && (from !== 1 || to !== 1))
    .map((ramp) => ({ ...ramp, channels }));
  return changeSpans(list, ramps, (clips, ramp) => rampClips(clips, ramp, ramp.from, ramp.to));
}

/** As `applyEnvelope`, for points that may lie outside the audio. */
export function withEnvelope(list: EditList, points: readonly EnvelopePoint[], channels?: Span['channels']): EditList {
  if (points.length === 0) return list;
  const frames = listFrames(list);
  const before = Math.max(0, -points[0].frame);
  const after = Math.max(0, points[points.length - 1].frame - frames);
  const padded = { ...list, clips: [...silentClips(before), ...list.clips, ...silentClips(after)] };
  const moved = points.map((point) => ({ ...point, frame: before + point.frame }));
  return { ...list, clips: sliceClips(applyEnvelope(padded, moved, channels).list.clips, before, before + frames) };
}
