// The presets' file, `{ version, presets: [{ name, options }] }`, which the window and the command line share.
import fs from 'node:fs';
import { join } from 'node:path';
import { demand } from '../../shared/errors.ts';
import { checkExportOptions, checkSteps } from '../../shared/export/options.ts';
import {
  isSamePresetName,
  MAX_PRESET_NAME_LETTERS,
  presetNamed,
  presetSchema,
  type Preset,
} from '../../shared/model/presets.ts';
import { utf8Bytes } from '../../shared/text/decode.ts';
import { defaultDataFolder } from '../files/data-folder.ts';
import { writeSafely } from '../files/file-sink.ts';
import { attempt, onFile, refusal } from '../files/system-errors.ts';
import { findTarget } from '../files/target.ts';

const VERSION = 1;

const pathIn = (dataFolder: string): string => join(dataFolder, 'presets.json');

/** The entries as they are stored. A file that cannot be understood is an error, so that no save replaces it. */
function readEntries(path: string): { name?: unknown }[] {
  if (!fs.existsSync(path)) return [];
  const text = onFile(path, () => fs.readFileSync(path, 'utf8')).replace(/^\ufeff/, '');
  const stored = attempt(() => JSON.parse(text) as { version?: unknown; presets?: unknown } | null);
  if (typeof stored?.version === 'number' && stored.version > VERSION)
    throw refusal(path, 'unsupported', 'a later release of Earmark wrote these presets; use that one');
  if (stored?.version !== VERSION || !Array.isArray(stored.presets))
    throw refusal(path, 'malformed', 'it is not a file of presets; mend it, or remove it');
  return stored.presets.filter((entry) => typeof entry === 'object' && entry !== null) as { name?: unknown }[];
}

/** By name. One with an option that this release does not know is left out, and stays in the file. */
export function listPresets(dataFolder = defaultDataFolder()): Preset[] {
  const schema = presetSchema();
  return readEntries(pathIn(dataFolder))
    .flatMap((entry) => schema.safeParse(entry).data ?? [])
    .sort((a, b) => a.name.localeCompare(b.name));
}

export const findPreset = (name: string, dataFolder?: string): Preset => presetNamed(listPresets(dataFolder), name);

async function replacePreset(name: string, added: Preset[], dataFolder: string): Promise<Preset[]> {
  const path = pathIn(dataFolder);
  onFile(dataFolder, () => fs.mkdirSync(dataFolder, { recursive: true }));
  // Found before it is read, so that a change by another run in between fails this one.
  const target = findTarget(path, true);
  const entries = readEntries(path);
  const others = entries.filter((entry) => !isSamePresetName(String(entry.name), name));
  demand(added.length > 0 || others.length < entries.length, `there is no preset "${name}"`);
  const text = `${JSON.stringify({ version: VERSION, presets: [...others, ...added] }, null, 2)}\n`;
  await writeSafely(target, (sink) => sink.write(0, utf8Bytes(text)));
  return listPresets(dataFolder);
}

/** Adds a preset, or replaces the one of that name. Gives all presets. */
export async function savePreset({ name, options }: Preset, dataFolder = defaultDataFolder()): Promise<Preset[]> {
  checkExportOptions(options);
  await checkSteps(options);
  demand(
    typeof name === 'string' && name.trim() !== '' && name.trim().length <= MAX_PRESET_NAME_LETTERS,
    `give a name of 1 to ${MAX_PRESET_NAME_LETTERS} letters`,
  );
  const { data: preset } = presetSchema().safeParse({ name: name.trim(), options });
  demand(preset !== undefined, 'a preset holds only export options');
  return replacePreset(name, [preset], dataFolder);
}

/** Gives the presets that remain. */
export const removePreset = (name: string, dataFolder = defaultDataFolder()): Promise<Preset[]> =>
  replacePreset(name, [], dataFolder);
