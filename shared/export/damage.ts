// Damaged audio stops an export or a save, unless the options salvage it. Otherwise a healthy-looking file would hide the damage.
import { EarmarkError, type Warning } from '../errors.ts';
import type { AudioDocument } from '../formats/document.ts';
import { storedMd5 } from '../formats/md5.ts';
import type { EditList } from '../model/edit-list.ts';
import type { ExportOptions } from '../model/export.ts';
import type { ExportInput } from './input.ts';
import type { LossReport } from './loss-report.ts';

/** A source whose audio must be compared with the MD5 that its file states. */
export interface Md5Check {
  number: number;
  document: AudioDocument;
  /** Of any source but the first, which the job as a whole names. */
  name?: string;
}

const SALVAGED = 'the audio is damaged, and what can be read of it is salvaged';

export const damageIn = (warnings: readonly Warning[]): string[] =>
  warnings.flatMap(({ code, message }) => (code === 'damaged-audio' ? message : []));

/** Throws for any damage, or with `salvage` reports it. */
export function refuseDamage(damage: readonly string[], { salvage }: ExportOptions, report: LossReport): void {
  if (damage.length === 0) return;
  // What follows a semicolon says how the damage is read past, which is not done now.
  const cause = damage[0].replace(/; [^;]*silence$/, '');
  if (!salvage) throw new EarmarkError('damaged', `${cause}; a conversion can salvage what is left (--salvage)`);
  if (!report.losses.some(({ message }) => message === SALVAGED)) report.add('changed', SALVAGED, true);
}

/** In each source's own frames. */
function framesUsed({ clips, sampleRate: rate }: EditList): Map<number | null, number> {
  const used = new Map<number | null, number>();
  for (const { frames, layers } of clips)
    for (const { source, sampleRate } of layers)
      used.set(source, (used.get(source) ?? 0) + frames * (sampleRate / rate || 1));
  return used;
}

/** The input's own file, and those of which the list takes most. Damage elsewhere in a file does not concern a short excerpt. */
function filesIn({ document, sources }: ExportInput, list: EditList): (Md5Check & { isExcerpt: boolean })[] {
  const used = framesUsed(list);
  return sources.flatMap((source, number) => {
    const file = number === 0 ? document : source?.document;
    if (!file) return [];
    const isExcerpt = 2 * (used.get(number) ?? 0) < file.track.frames;
    if (number > 0 && isExcerpt) return [];
    return { number, document: file, name: number > 0 ? source?.name : undefined, isExcerpt };
  });
}

export const withSourceName = ({ name }: Md5Check, message: string): string => (name ? `${name}: ${message}` : message);

/** What opening the files has shown, with none of their audio read. */
export const knownDamage = (input: ExportInput): string[] =>
  filesIn(input, input.list).flatMap((file) =>
    [file.document.missingAudio ?? [], damageIn(file.document.warnings)]
      .flat()
      .map((message) => withSourceName(file, message)),
  );

/**
 * The sources of `list` to verify. Each of FLAC's packets has a checksum of its own, which is tested as it is unpacked. So
 * an excerpt needs no pass over the whole file, unless it `getsChecksum` that would vouch for it. A file that states no MD5,
 * such as an MP3, needs one only where the export `copies` its packets.
 */
export async function md5Checks(
  input: ExportInput,
  list: EditList,
  { getsChecksum = false, copies = false },
): Promise<Md5Check[]> {
  const checks: Md5Check[] = [];
  for (const { isExcerpt, ...file } of filesIn(input, list)) {
    const removed = file.number === 0 ? input.removedChunks : [];
    const vendorChunks = file.document.vendorChunks.filter(({ key }) => !removed.includes(key));
    const document = { ...file.document, vendorChunks };
    const isFlac = document.track.packing?.codec === 'flac';
    if (isFlac && isExcerpt && !getsChecksum) continue;
    if ((document.track.packing && copies) || (await storedMd5(document)) !== null) checks.push({ ...file, document });
  }
  return checks;
}
