import { demand } from '../../errors.ts';
import { listFrames, type Clip, type EditList } from '../../model/edit-list.ts';
import { conform } from './channels.ts';
import {
  allChannels,
  changeLayers,
  changeSpan,
  layerShare,
  overlayClips,
  sliceClips,
  type Edited,
  type Span,
} from './clips.ts';
import { crossfadeClips } from './levels.ts';

const JOIN_SECONDS = 0.05;
const EDGE_SECONDS = 0.005;
/** Each repeat is two clips, and a list is stored after every edit. */
const MAX_REPEATS = 2000;

/** `frames` frames of a sound that is repeated. The joins are crossfaded with equal power, as noise needs. */
function repeatClips(sound: EditList, frames: number): Clip[] {
  const length = listFrames(sound);
  if (length >= frames) return sliceClips(sound.clips, 0, frames);
  const join = Math.floor(Math.min(JOIN_SECONDS * sound.sampleRate, length / 4));
  const period = length - join;
  const repeats = Math.ceil(frames / period);
  demand(repeats <= MAX_REPEATS, 'the copied audio is too short to fill so much; copy more of it');
  const [head, tail] = [sliceClips(sound.clips, 0, join), sliceClips(sound.clips, period)];
  const repeat = [...crossfadeClips(tail, head, join, 'equal-power'), ...sliceClips(sound.clips, join, period)];
  const repeated = Array.from({ length: repeats - 1 }, () => repeat).flat();
  return sliceClips([...sliceClips(sound.clips, 0, period), ...repeated], 0, frames);
}

/** Replaces a span with `sound`, repeated as often as it takes. It blends in and out within the span, and nothing moves. */
export function fill(list: EditList, span: Span, sound: EditList): Edited {
  const { channels = allChannels(list.channels) } = span;
  const frames = span.end - span.start;
  const edge = Math.floor(Math.min(EDGE_SECONDS * list.sampleRate, frames / 4));
  const fitted = conform(sound, { sampleRate: list.sampleRate, channels: channels.length });
  const filling = changeLayers(repeatClips(fitted, frames), (layer) => ({
    ...layer,
    routes: layer.routes.map((route) => ({ ...route, to: channels[route.to] })),
  }));
  return changeSpan(list, span, (clips) => {
    const share = (chosen: boolean): Clip[] => changeLayers(clips, (layer) => layerShare(layer, span, chosen));
    const own = share(true);
    return overlayClips(share(false), [
      ...crossfadeClips(sliceClips(own, 0, edge), sliceClips(filling, 0, edge), edge, 'linear'),
      ...sliceClips(filling, edge, frames - edge),
      ...crossfadeClips(sliceClips(filling, frames - edge), sliceClips(own, frames - edge), edge, 'linear'),
    ]);
  });
}
