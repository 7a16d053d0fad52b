import type { AudioDocument } from '../formats/document.ts';
import type { JobControl } from '../job-control.ts';
import type { ExportOptions } from '../model/export.ts';
import { containersFor, TARGET_NAMES, type LimitCheck, type TargetName } from '../model/targets.ts';
import type { Timeline } from '../steps/runner/positions.ts';
import { godot, gzdoom, rpgMaker, sdl, source } from './engines.ts';
import { measureFigures, type Figures } from './figures.ts';
import { acx, ebuR128, podcast, streaming } from './services.ts';
import { oneOf, type Checked, type DeliveryTarget } from './target.ts';

const SERVICES = { podcast, streaming, acx, 'ebu-r128': ebuR128 };

export const DELIVERY: Record<TargetName, DeliveryTarget> = {
  ...SERVICES,
  godot,
  'rpg-maker': rpgMaker,
  gzdoom,
  sdl,
  source,
};

/** The user's options, with the target's where they say nothing. A target's steps include the user's. */
export function withTargetOptions(target: TargetName, audio: Timeline, options: ExportOptions): ExportOptions {
  const { steps = options.steps, ...needed } = DELIVERY[target].options(audio, options);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...needed, ...Object.fromEntries(given), steps };
}

export function checkedFile(document: AudioDocument, control: JobControl): Checked {
  let figures: Promise<Figures> | undefined;
  return { document, figures: () => (figures ??= measureFigures(document, control)) };
}

/** A line for each of the target's limits. `format` names the file's where `document` is only what was imported from it. */
export async function checkLimits(
  target: TargetName,
  file: Checked,
  format: string = file.document.container,
): Promise<LimitCheck[]> {
  return [oneOf('format', format, containersFor(target)), ...(await DELIVERY[target].check(file))];
}

/** Any engine plays a sound with no loop, so those count only for a looped file. */
export async function targetsMet(document: AudioDocument, control: JobControl): Promise<TargetName[]> {
  const file = checkedFile(document, control);
  const met: TargetName[] = [];
  for (const target of TARGET_NAMES) {
    const applies =
      containersFor(target).includes(document.container) && (target in SERVICES || document.metadata.loops.length > 0);
    if (applies && (await checkLimits(target, file)).every((limit) => limit.met)) met.push(target);
  }
  return met;
}
