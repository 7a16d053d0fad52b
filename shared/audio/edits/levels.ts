// Edits that change values and move nothing.
import { EarmarkError } from '../../errors.ts';
import { listFrames, type Clip, type EditList, type Fade, type FadeShape, type Layer } from '../../model/edit-list.ts';
import type { FrameRange } from '../../model/time-map.ts';
import {
  changeLayers,
  changeSpan,
  changeSpans,
  checkSpan,
  fadeClips,
  isChosen,
  layerShare,
  overlayClips,
  sliceClips,
  type Edited,
  type Span,
} from './clips.ts';

/** The spans are sorted, and do not overlap. */
export const silenceAll = (list: EditList, spans: readonly Span[]): Edited =>
  changeSpans(list, spans, (clips, span) => changeLayers(clips, (layer) => layerShare(layer, span, false)));

export const silence = (list: EditList, span: Span): Edited => silenceAll(list, [span]);

/** Multiplies by `factor`. Normalising is this, with a factor from the measured peak. */
export function amplify(list: EditList, span: Span, factor: number): Edited {
  if (!Number.isFinite(factor)) throw new EarmarkError('usage', 'the gain is not a finite number');
  return changeSpan(list, span, (clips) =>
    changeLayers(clips, (layer) => ({
      ...layer,
      routes: layer.routes.map((route) => (isChosen(span, route.to) ? { ...route, gain: route.gain * factor } : route)),
    })),
  );
}

/** As `amplify`, but the gain sets in over the span's first `rampFrames` and leaves over its last, where audio adjoins. */
export function amplifyWithRamps(list: EditList, span: Span, factor: number, rampFrames: number): Edited {
  const { start, end } = span;
  const frames = Math.min(rampFrames, Math.floor((end - start) / 4));
  const [head, tail] = [start > 0 ? frames : 0, end < listFrames(list) ? frames : 0];
  if (head + tail === 0 || factor === 1) return amplify(list, span, factor);
  // A ramp is a part of a linear fade below the greater of its two gains, so that it needs no second layer.
  const top = Math.max(1, factor);
  const length = ((frames + 1) * top) / Math.abs(factor - 1);
  const ramp = (current: EditList, first: number, from: number, to: number): EditList => {
    const part = { ...span, start: first, end: first + frames };
    const step = to > from ? 1 : -1;
    const fade: Fade = { shape: 'linear', start: (from / top) * length + step, step, length };
    return changeSpan(amplify(current, part, top).list, part, (clips) => fadeClips(clips, fade, span)).list;
  };
  const middle = amplify(list, { ...span, start: start + head, end: end - tail }, factor);
  const rampedIn = head > 0 ? ramp(middle.list, start, 1, factor) : middle.list;
  return { ...middle, list: tail > 0 ? ramp(rampedIn, end - tail, factor, 1) : rampedIn };
}

export const invert = (list: EditList, span: Span): Edited => amplify(list, span, -1);

/** Frame i of N is i / N of the way up. A fade out is its mirror image, so its last frame is silent. */
export function fade(list: EditList, span: Span, direction: 'in' | 'out', shape: FadeShape = 'linear'): Edited {
  const length = span.end - span.start;
  return changeSpan(list, span, (clips) =>
    fadeClips(
      clips,
      direction === 'in' ? { shape, start: 0, step: 1, length } : { shape, start: length - 1, step: -1, length },
      span,
    ),
  );
}

/** Subtracts `offsets[channel]`, a share of full scale, from each chosen channel. */
export function removeOffsets(list: EditList, span: Span, offsets: readonly number[]): Edited {
  const routes = offsets
    .map((offset, to) => ({ from: 0, to, gain: -offset }))
    .filter(({ to, gain }) => to < list.channels && isChosen(span, to) && gain !== 0 && Number.isFinite(gain));
  const constant: Layer = { source: null, sampleRate: list.sampleRate, start: 0, reversed: false, routes, fades: [] };
  return changeSpan(list, span, (clips) =>
    routes.length === 0 ? clips : clips.map((clip) => ({ ...clip, layers: [...clip.layers, constant] })),
  );
}

/** Two runs of `length` frames, crossfaded. The last frame is that of `rising` alone. It has the origins of `falling`. */
export const crossfadeClips = (falling: Clip[], rising: Clip[], length: number, shape: FadeShape): Clip[] =>
  overlayClips(
    fadeClips(falling, { shape, start: length - 1, step: -1, length }),
    fadeClips(rising, { shape, start: 1, step: 1, length }),
  );

/**
 * Crossfades a range with as many frames from `otherStart` on, as a loop's seam needs. With `away` it starts as itself
 * and its last frame is the other audio's. With `back` its first frame is the other audio's, and it ends as itself.
 */
export function blend(
  list: EditList,
  range: FrameRange,
  otherStart: number,
  direction: 'away' | 'back',
  shape: FadeShape,
): Edited {
  const length = range.end - range.start;
  checkSpan(list, { start: otherStart, end: otherStart + length });
  const other = sliceClips(list.clips, otherStart, otherStart + length);
  return changeSpan(list, range, (own) =>
    direction === 'away'
      ? crossfadeClips(own, other, length, shape)
      : overlayClips(
          fadeClips(own, { shape, start: 0, step: 1, length }),
          fadeClips(other, { shape, start: length, step: -1, length }),
        ),
  );
}
