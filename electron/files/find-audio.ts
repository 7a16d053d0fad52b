import fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import { AUDIO_EXTENSIONS, extensionOf } from '../../shared/formats/capabilities.ts';
import { identityOf, lineageOf, statQuietly } from './identity.ts';
import { fileError, onFile } from './system-errors.ts';

export interface FoundFile {
  path: string;
  /** Below the folder, with slashes. For a file that was named itself, its name. */
  relative: string;
  /** Set for a folder that cannot be listed. */
  error?: EarmarkError;
}

export interface FoundFiles {
  files: FoundFile[];
  /** How many files were left out for their extension. Hidden files are not counted. */
  passedOver: number;
}

export const isFolder = (path: string): boolean => onFile(path, () => fs.statSync(path).isDirectory());

/** macOS writes a `._` file beside each file on disks that are not its own. */
const isAudioName = (name: string, extensions: readonly string[]): boolean =>
  extensions.includes(extensionOf(name)) && !name.startsWith('._');

/** The audio files below a folder, in an order that is the same everywhere. Nothing within `excluded` is listed. */
export function findAudioFiles(folder: string, excluded?: string, extensions = AUDIO_EXTENSIONS): FoundFiles {
  if (!isFolder(folder)) throw fileError(new EarmarkError('usage', 'it is not a folder'), folder);
  const found: FoundFiles = { files: [], passedOver: 0 };
  const rootLineage = lineageOf(folder);
  const root = rootLineage[rootLineage.length - 1];
  const excludedIdentity = (excluded !== undefined && identityOf(excluded)) || 'none';
  const holdsRoot = rootLineage.includes(excludedIdentity);
  // The folders above count as visited, or a link to one would bring in all that lies beside the folder.
  const visited = new Set<string | null>(rootLineage.filter((identity) => identity !== root));
  if (!holdsRoot) visited.add(excludedIdentity);
  const linkedFolders: string[] = [];

  /** Where the excluded folder holds the whole input, only what lies outside the input is kept out. */
  function leadsIntoExcluded(link: string): boolean {
    const lineage = lineageOf(link);
    return lineage.includes(excludedIdentity) && !(holdsRoot && lineage.includes(root));
  }

  function visit(relativeFolder: string): void {
    const here = join(folder, relativeFolder);
    const identity = identityOf(here);
    if (identity !== null && visited.has(identity)) return;
    visited.add(identity);
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(here, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      return void found.files.push({ path: here, relative: relativeFolder, error: fileError(error, here) });
    }
    for (const entry of entries) {
      const relative = relativeFolder ? `${relativeFolder}/${entry.name}` : entry.name;
      const path = join(here, entry.name);
      const linked = entry.isSymbolicLink() ? statQuietly(path) : null;
      if (linked && leadsIntoExcluded(path)) continue;
      if (entry.isDirectory()) visit(relative);
      else if (linked?.isDirectory()) linkedFolders.push(relative);
      else if (isAudioName(entry.name, extensions)) found.files.push({ path, relative });
      else if (!entry.name.startsWith('.')) found.passedOver++;
    }
  }

  visit('');
  // Links come last, so that a folder is listed under its own name, and once.
  for (const relative of linkedFolders) visit(relative);
  found.files.sort((a, b) => (a.relative < b.relative ? -1 : 1));
  return found;
}

/** The files that are named, whatever their extension, and the audio files below the folders that are. Each comes once. */
export function findFiles(paths: readonly string[]): FoundFiles {
  const parts = paths.map((path) =>
    statQuietly(path)?.isDirectory()
      ? findAudioFiles(path)
      : { files: [{ path, relative: basename(path) }], passedOver: 0 },
  );
  const files = new Map(parts.flatMap((part) => part.files).map((file) => [resolve(file.path), file]));
  return { files: [...files.values()], passedOver: parts.reduce((sum, part) => sum + part.passedOver, 0) };
}
