import type { Clip, EditList, Layer } from '../../model/edit-list.ts';
import { reroute } from './channels.ts';
import { fadeClips, overlayClips, reverseClips, sliceClips } from './clips.ts';

/**
 * The same audio with no need of `source`, a file that was written from the list `content`. With `isBase`, the list's
 * origins lie in that file, and become those of `content`. Null if the list reads the source at another rate, or stretches it.
 */
export function inlineSource(list: EditList, source: number, content: EditList, isBase: boolean): EditList | null {
  const isResampled = (layer: Layer): boolean => layer.source === source && layer.sampleRate !== list.sampleRate;
  const isStretched = ({ origin }: Clip): boolean => isBase && origin?.frames !== undefined;
  if (list.clips.some((clip) => isStretched(clip) || clip.layers.some(isResampled))) return null;
  const partOf = ({ start, reversed }: { start: number; reversed: boolean }, frames: number): Clip[] => {
    const clips = sliceClips(content.clips, start, start + frames);
    return reversed ? reverseClips(clips) : clips;
  };
  const clipsOf = (layer: Layer, frames: number): Clip[] =>
    layer.source === source
      ? layer.fades.reduce(
          (clips, fade) => fadeClips(clips, fade),
          reroute({ ...content, clips: partOf(layer, frames) }, layer.routes),
        )
      : [{ frames, layers: [layer], origin: null }];
  const clips = list.clips.flatMap(({ frames, layers, origin }) => {
    const places = origin && isBase ? partOf(origin, frames) : [{ frames, origin }];
    const silence = places.map((place): Clip => ({ ...place, layers: [] }));
    return layers.reduce((sum, layer) => overlayClips(sum, clipsOf(layer, frames)), silence);
  });
  if (!isBase) return { ...list, clips };
  const channelOrigins = list.channelOrigins.map((origin) => (origin === null ? null : content.channelOrigins[origin]));
  return { ...list, clips, channelOrigins, originFrames: content.originFrames };
}
