// Decides, for each channel of a clip, how its samples get into the target. What no edit touched keeps its bits.
import { codecOf } from '../codecs/table.ts';
import type { AudioFormat } from '../model/audio.ts';
import { isComputed, type Clip, type Layer } from '../model/edit-list.ts';
import { mixChannels, type Recipe } from './recipe.ts';
import { isKernelPcm, sampleWidth, type SourceReader } from './sources.ts';

const FLOAT32_EXACT_BITS = 25;
export const FLOAT64_EXACT_BITS = 54;

/** A channel's stored bytes are `copied` from channel `from` of a layer, or its values are encoded anew. */
export type Treatment =
  | { kind: 'copied'; layer: Layer; source: number; from: number }
  | { kind: 'rounded' }
  /** With `sparesExact`, samples that need no rounding get no dither, so that those which a step left alone keep their bits. */
  | { kind: 'dithered'; sparesExact?: boolean };

/** Whether PCM in format `to` holds every value that `from` can have. */
export function holdsAllValues(from: AudioFormat, to: AudioFormat): boolean {
  const [source, target] = [codecOf(from), codecOf(to)];
  if (source.kind === 'float') return target.kind === 'float' && target.bits >= source.bits;
  if (target.kind !== 'float') return from.bitsPerSample <= to.bitsPerSample;
  return from.bitsPerSample <= (target.bits > 32 ? FLOAT64_EXACT_BITS : FLOAT32_EXACT_BITS);
}

/**
 * Whether moving bytes turns samples of one format into the other. Encoding them anew would lose a NaN's payload,
 * mu-law's negative zero, and what stands below the valid bits.
 */
function movesBytes(from: AudioFormat, to: AudioFormat): boolean {
  if (!isKernelPcm(from) || !isKernelPcm(to)) return from.encoding === to.encoding && codecOf(to).kind === 'compressed';
  const { kind } = codecOf(to);
  if (codecOf(from).kind !== kind) return false;
  return kind === 'float'
    ? sampleWidth(from) === sampleWidth(to)
    : holdsAllValues(from, to) && sampleWidth(from) <= sampleWidth(to);
}

export const resamples = ({ resample }: Recipe): boolean => resample?.fromRate !== resample?.toRate;

/** `stored` is the format of the bytes to be made. Resampled audio has no `clip`. */
export function treatmentsOf(
  recipe: Recipe,
  stored: AudioFormat,
  clip: Clip | null,
  sources: SourceReader,
): Treatment[] {
  const { list, gain, dither, target, fittingSources } = recipe;
  const rounded: Treatment = { kind: 'rounded' };
  const inexact: Treatment = dither ? { kind: 'dithered' } : rounded;
  const channels = mixChannels(recipe);
  if (!clip) return Array<Treatment>(channels).fill(inexact);
  if (channels < list.channels) return [clip.layers.length > 0 ? inexact : rounded];

  // A channel that nothing feeds is silent, and stays so.
  const treatments = Array<Treatment>(channels).fill(rounded);
  const copiesG711Up = !isKernelPcm(stored) && target.channels > channels;
  const mustSeePeak = recipe.packing !== undefined && codecOf(stored).kind === 'float';
  for (const layer of clip.layers) {
    for (const route of layer.routes) {
      const { source } = layer;
      if (source === null || gain !== 1 || isComputed(list, clip, route.to)) {
        treatments[route.to] = inexact;
        continue;
      }
      const { format, frames } = sources.track(source);
      const isStored = route.gain === 1 && route.from < format.channels && layer.start + clip.frames <= frames;
      if (isStored && movesBytes(format, stored) && !copiesG711Up && !mustSeePeak)
        treatments[route.to] = { kind: 'copied', layer, source, from: route.from };
      else if (!holdsAllValues(format, stored) && !fittingSources?.includes(source))
        treatments[route.to] = dither && layer.rendered ? { kind: 'dithered', sparesExact: true } : inexact;
    }
  }
  return treatments;
}
