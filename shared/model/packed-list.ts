// An edit list as it is stored and sent. Each clip of a list repeats every fade that lies over it, which would make
// the text grow with the square of the count of overlapping fades. Here a clip only names those that go on from the
// clip before it.
import type { Clip, EditList, Fade, Layer } from './edit-list.ts';

/** `count` fades of a layer of the clip before, from its `first` on. */
export type FadeRun = [layer: number, first: number, count: number];
type PackedLayer = Omit<Layer, 'fades'> & { fades: (Fade | FadeRun)[] };
type PackedClip = Omit<Clip, 'layers'> & { layers: PackedLayer[] };
/** Any edit list is one too. */
export type PackedList = Omit<EditList, 'clips'> & { clips: PackedClip[] };

const goesOn = (fade: Fade, earlier: Fade | undefined, frames: number): boolean =>
  earlier !== undefined &&
  fade.start === earlier.start + earlier.step * frames &&
  fade.length === earlier.length &&
  fade.step === earlier.step &&
  fade.shape === earlier.shape;

function packFades({ fades }: Layer, { layers, frames }: Clip): PackedLayer['fades'] {
  const items: PackedLayer['fades'] = [];
  const findRun = (fade: Fade): FadeRun | undefined => {
    for (const [index, layer] of layers.entries()) {
      const first = layer.fades.findIndex((earlier) => goesOn(fade, earlier, frames));
      if (first >= 0) return [index, first, 1];
    }
  };
  let run: FadeRun | undefined;
  for (const fade of fades) {
    if (run && goesOn(fade, layers[run[0]].fades[run[1] + run[2]], frames)) run[2]++;
    else items.push((run = findRun(fade)) ?? fade);
  }
  return items;
}

/** Most clips outlast an edit, and their neighbours with them. */
const packedClips = new WeakMap<Clip, { before: Clip; packed: PackedClip }>();

function packClip(clip: Clip, before: Clip | undefined): PackedClip {
  if (!before || clip.layers.every(({ fades }) => fades.length === 0)) return clip;
  const known = packedClips.get(clip);
  if (known?.before === before) return known.packed;
  const packed = { ...clip, layers: clip.layers.map((layer) => ({ ...layer, fades: packFades(layer, before) })) };
  packedClips.set(clip, { before, packed });
  return packed;
}

export const packList = (list: EditList): PackedList => ({
  ...list,
  clips: list.clips.map((clip, index) => packClip(clip, list.clips[index - 1])),
});

export function unpackList(list: PackedList): EditList {
  let before: Clip | undefined;
  const unpackFades = (items: PackedLayer['fades']): Fade[] => {
    const fades: Fade[] = [];
    for (const item of items) {
      if (!Array.isArray(item)) fades.push(item);
      else {
        const [layer, first, count] = item;
        const earlier = before?.layers.at(layer)?.fades ?? [];
        if (!before || first + count > earlier.length)
          throw new RangeError('the edit list names a fade that it does not have');
        for (let index = first; index < first + count; index++) {
          const { shape, start, step, length } = earlier[index];
          fades.push({ shape, start: start + step * before.frames, step, length });
        }
      }
    }
    return fades;
  };
  const clips = list.clips.map(
    (clip) =>
      (before = { ...clip, layers: clip.layers.map((layer) => ({ ...layer, fades: unpackFades(layer.fades) })) }),
  );
  return { ...list, clips };
}
