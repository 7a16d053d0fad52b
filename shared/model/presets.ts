// Export options that are kept under a name.
import * as z from 'zod/mini';
import { demand } from '../errors.ts';
import { exportOptionsSchema, type ExportOptions } from './export-options.ts';

export interface Preset {
  name: string;
  options: ExportOptions;
}

export const MAX_PRESET_NAME_LETTERS = 80;

export const presetSchema = (): z.ZodMiniType<Preset, Preset> =>
  z.object({
    name: z.string().check(z.minLength(1), z.maxLength(MAX_PRESET_NAME_LETTERS)),
    options: exportOptionsSchema(),
  });

/** Names that differ only in letter case or in spaces at their ends name one preset. */
export const isSamePresetName = (a: string, b: string): boolean =>
  a.trim().normalize('NFC').toLowerCase() === b.trim().normalize('NFC').toLowerCase();

export function presetNamed(presets: readonly Preset[], name: string): Preset {
  const preset = presets.find((each) => isSamePresetName(each.name, name));
  const names = presets.map((each) => `"${each.name}"`).join(', ');
  demand(
    preset !== undefined,
    `there is no preset "${name}"; ${names ? `choose from ${names}` : 'none has been saved'}`,
  );
  return preset;
}
