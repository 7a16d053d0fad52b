import fs from 'node:fs';
import { join, sep } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import { containerOfPath } from '../../shared/formats/capabilities.ts';
import { fileError, onFile } from './system-errors.ts';

export interface FoundFile {
  path: string;
  /** Below the folder, with slashes. */
  relative: string;
  /** Set for a folder that cannot be listed. */
  error?: EarmarkError;
}

export const isFolder = (path: string): boolean => onFile(path, () => fs.statSync(path).isDirectory());

const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** macOS writes a `._` file beside each file on disks that are not its own. */
const isAudioName = (name: string): boolean => containerOfPath(name) !== undefined && !name.startsWith('._');

function followLink(path: string): { real: string; isFolder: boolean } | null {
  try {
    const real = fs.realpathSync(path);
    return { real, isFolder: fs.statSync(real).isDirectory() };
  } catch {
    return null;
  }
}

/** The audio files below a folder, in an order that is the same everywhere. Nothing within `excluded` is listed. */
export function findAudioFiles(folder: string, excluded?: string): FoundFile[] {
  if (!isFolder(folder)) throw fileError(new EarmarkError('usage', 'it is not a folder'), folder);
  const root = fs.realpathSync(folder);
  const found: FoundFile[] = [];
  const visited = new Set<string>();
  const linked: [string, string][] = [];
  // Where the excluded folder holds the whole input, only what links lead to is kept out.
  const isExcluded = (real: string): boolean =>
    excluded !== undefined && isWithin(real, excluded) && !(isWithin(root, excluded) && isWithin(real, root));

  function visit(relativeFolder: string, real: string): void {
    if (visited.has(real) || isExcluded(real) || (real !== root && isWithin(root, real))) return;
    visited.add(real);
    const here = join(folder, relativeFolder);
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(here, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      return void found.push({ path: here, relative: relativeFolder, error: fileError(error, here) });
    }
    for (const entry of entries) {
      const relative = relativeFolder ? `${relativeFolder}/${entry.name}` : entry.name;
      const link = entry.isSymbolicLink() ? followLink(join(here, entry.name)) : null;
      if (entry.isDirectory()) visit(relative, join(real, entry.name));
      else if (link?.isFolder) linked.push([relative, link.real]);
      else if (isAudioName(entry.name) && !(link && isExcluded(link.real)))
        found.push({ path: join(here, entry.name), relative });
    }
  }

  visit('', root);
  // Links come last, so that a folder is listed under its own name, and once.
  for (const [relative, real] of linked) visit(relative, real);
  return found.sort((a, b) => (a.relative < b.relative ? -1 : 1));
}
