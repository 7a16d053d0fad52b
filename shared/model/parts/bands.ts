// The frequencies of a marker that stands for a box on the spectrogram.
import { speedOf, type AudioChange } from '../audio-change.ts';
import { describeBand, describeMarker } from '../describe.ts';
import type { Following } from './part.ts';
import type { Band, Marker } from './values.ts';

/** To a thousandth of a hertz, which every list can state. */
export const roundedBand = ({ low, high }: Band): Band => ({
  low: Math.round(low * 1000) / 1000,
  high: Math.round(high * 1000) / 1000,
});

export const bandKey = (band: Band | undefined): string => (band ? `${band.low}..${band.high}` : '');

/** Leaves the key out where there is no band, as a file's markers do. */
export function withBand<Item extends { band?: Band }>(item: Item, band: Band | undefined): Item {
  const changed: Item = { ...item, band };
  if (!band) delete changed.band;
  return changed;
}

/** Whether a change can move frequencies, or take the highest away. */
export const movesBands = (change: AudioChange): boolean =>
  Boolean(change.semitones || change.transpositions?.length) || change.after.sampleRate !== change.before.sampleRate;

/** Takes a marker that is in its new place. If only some of its sound is transposed, the band widens to hold both. */
export function followBand(marker: Marker, { change, lose }: Following): Marker {
  const { band, position, length } = marker;
  if (!band || !movesBands(change)) return marker;
  const factor = speedOf(change) * 2 ** ((change.semitones ?? 0) / 12);
  let [low, high] = [band.low * factor, band.high * factor];
  for (const { start, end, semitones, channels } of change.transpositions ?? []) {
    const [from, to] = [start, end].map((frame) => Math.round(frame * change.timeMap.ratio));
    if (position >= to || position + Math.max(1, length) <= from) continue;
    const ratio = 2 ** (semitones / 12);
    const isInside = !channels && position >= from && position + length <= to;
    low *= isInside ? ratio : Math.min(1, ratio);
    high *= isInside ? ratio : Math.max(1, ratio);
  }
  const top = change.after.sampleRate / 2;
  const name = `the band of ${describeMarker(marker)}, ${describeBand({ low, high })},`;
  if (top > 0 && high > top) {
    if (low >= top) {
      lose('dropped', `${name} lies above half the sample rate`);
      return withBand(marker, undefined);
    }
    lose('changed', `${name} is cut at half the sample rate`, true);
    high = top;
  }
  return { ...marker, band: roundedBand({ low, high }) };
}
