// The levels that the colours span. Each tab starts with a range that suits its file.
import { shallowReactive } from 'vue';
import { LEVEL_LIMITS, LEVELS_A_DECIBEL, SILENT_LEVEL, TILE_COLUMNS } from '../../../shared/model/spectrum.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { preferences } from '../../services/preferences.ts';
import { changeSettings } from './settings.ts';

export interface LevelRange {
  floor: number;
  ceiling: number;
}

const STEP_DECIBELS = 5;
const SPAN_DECIBELS = { min: 40, max: 110 };
/** This share of the picture is as dark as it gets, so that the noise shows faintly. */
const DARK_SHARE = 0.1;
const SURVEY = { startFrame: 0, rows: 64, probes: 2, axis: { low: 0, high: 0.5, logarithmic: false } };
const MAX_SURVEYED_CHANNELS = 8;

const ranges = shallowReactive(new WeakMap<EditorDocument, LevelRange>());
const surveyed = new WeakSet<EditorDocument>();

/** Null for silence. */
function rangeOf(levels: Int16Array): LevelRange | null {
  const heard = levels.filter((level) => level > SILENT_LEVEL).sort();
  if (heard.length === 0) return null;
  const steps = (share: number): number =>
    heard[Math.floor(share * (heard.length - 1))] / LEVELS_A_DECIBEL / STEP_DECIBELS;
  const { least, most } = LEVEL_LIMITS;
  const ceiling = Math.max(least + SPAN_DECIBELS.min, Math.min(most, STEP_DECIBELS * Math.ceil(steps(1))));
  const dark = STEP_DECIBELS * (Math.floor(steps(DARK_SHARE)) - 1);
  return { ceiling, floor: Math.max(least, ceiling - SPAN_DECIBELS.max, Math.min(ceiling - SPAN_DECIBELS.min, dark)) };
}

/** Looks once at a coarse picture of the whole file. Later edits leave the colours alone, so that their effect shows. */
export async function surveyLevels(document: EditorDocument): Promise<void> {
  if (surveyed.has(document)) return;
  surveyed.add(document);
  const { handle, frames, channels } = document;
  const layout = {
    ...SURVEY,
    columnFrames: Math.ceil(frames / TILE_COLUMNS),
    channels: Math.min(MAX_SURVEYED_CHANNELS, channels),
    windowSize: preferences.spectrogramSettings.windowSize,
  };
  // If the audio cannot be read, the picture's own tiles say so.
  const range = await request('readSpectrum', { document: handle, ...layout }).then(rangeOf, () => null);
  if (range && !ranges.has(document)) ranges.set(document, range);
}

export function levelRange(document: EditorDocument): LevelRange {
  const { floor, ceiling } = (!preferences.fixedLevels && ranges.get(document)) || preferences.spectrogramSettings;
  return { floor, ceiling };
}

/** The range that was typed last is also the one for all files, once that is asked for. */
export function changeLevelRange(document: EditorDocument, change: Partial<LevelRange>): void {
  const range = { ...levelRange(document), ...change };
  if (!preferences.fixedLevels) ranges.set(document, range);
  changeSettings(range);
}
