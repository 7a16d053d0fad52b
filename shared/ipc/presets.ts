import { z } from 'zod';
import { MAX_PRESET_NAME_LETTERS, type Preset } from '../model/presets.ts';
import { exportOptions } from './draft.ts';
import { nothing, takes } from './request.ts';

const name = z.string().max(MAX_PRESET_NAME_LETTERS);

/** Each gives all the presets. */
export const presetRequests = {
  listPresets: takes(nothing).replies<Preset[]>(),
  savePreset: takes(z.strictObject({ name, options: exportOptions })).replies<Preset[]>(),
  removePreset: takes(z.strictObject({ name })).replies<Preset[]>(),
};
