import { shallowRef, watch, type Ref } from 'vue';
import { LEVELS_A_DECIBEL, TILE_COLUMNS, type FrequencyAxis } from '../../../shared/model/spectrum.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';

const ROWS = 170;
const WINDOW_SIZE = 8192;

/** The mean power in each row of a tile, in decibels and from the lowest frequency up. */
export function meanSpectrum(levels: Int16Array, rows: number, channels: readonly number[]): number[] {
  return Array.from({ length: rows }, (_, row) => {
    let power = 0;
    for (const channel of channels) {
      const first = (channel * rows + rows - 1 - row) * TILE_COLUMNS;
      for (const level of levels.subarray(first, first + TILE_COLUMNS)) power += 10 ** (level / LEVELS_A_DECIBEL / 10);
    }
    return 10 * Math.log10(power / (channels.length * TILE_COLUMNS));
  });
}

/** The spectrum of the selection, or of all the audio, as it is before a preview. It comes from evenly spread windows. */
export function useSelectionSpectrum(document: EditorDocument, axis: Ref<FrequencyAxis>): Ref<number[]> {
  const spectrum = shallowRef<number[]>([]);
  let [isReading, isStale] = [false, false];

  /** One read at a time, so that dragging a selection does not queue them up. */
  async function update(): Promise<void> {
    isStale = isReading;
    if (isReading) return;
    isReading = true;
    const { audio, selection, frames, handle, chosenChannels } = document;
    const { start, end } = selection ?? { start: 0, end: frames };
    const shown = chosenChannels ?? [...Array(Math.min(8, audio.channels)).keys()];
    // Without a spectrum the curve is still of use, and the preview reports why the audio cannot be read.
    const levels = await request('readSpectrum', {
      document: handle,
      list: audio,
      startFrame: start,
      columnFrames: Math.max(1, Math.floor((end - start) / TILE_COLUMNS)),
      channels: Math.max(...shown) + 1,
      rows: ROWS,
      axis: axis.value,
      windowSize: WINDOW_SIZE,
      probes: 1,
    }).catch(() => null);
    spectrum.value = levels ? meanSpectrum(levels, ROWS, shown) : [];
    isReading = false;
    if (isStale) await update();
  }
  watch([() => document.audio, () => document.selection, () => document.chosenChannels, axis], update, {
    immediate: true,
  });
  return spectrum;
}
