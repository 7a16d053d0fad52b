import { extname, join } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import { nameKey, UniqueNames } from '../../shared/export/file-names.ts';
import { CONTAINER_TABLE, containerOfPath, hasAudioName, isLossy } from '../../shared/formats/capabilities.ts';
import type { Container } from '../../shared/model/audio.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { groupBy } from '../../shared/model/group-by.ts';
import type { Instrument } from '../../shared/model/metadata.ts';
import { findAudioFiles, type FoundFile } from '../files/find-audio.ts';
import { identityOf, isSameFile, realPath } from '../files/identity.ts';
import { readableExtensions } from './import/extensions.ts';

/** A source and its output. It has an `error` if that is known before it is tried. */
export interface BatchItem extends FoundFile {
  output: string;
  /** The root note and ranges that the output gets in place of the source's. */
  instrument?: Instrument;
  /** What stands at the output's name. A `source` is any audio file that was found in the input folder. */
  occupant?: ExportResult['replaces'];
  /** Whether the output takes the place of its own source. */
  isInPlace?: boolean;
  /** Why the occupant must stay even where outputs are replaced. */
  refusal?: EarmarkError;
  /** An earlier source whose output is the same file, by way of a symbolic link. */
  twin?: string;
  /** Whether its output's name is that of a lossless source, of which it may be a copy. */
  yieldsToMaster?: boolean;
}

/** Whether its name is that of a lossless container of ours. */
function isMaster({ relative }: FoundFile): boolean {
  const container = containerOfPath(relative);
  return container !== undefined && !isLossy(container);
}

/**
 * Output names, below the output folder. Sources that would share a name all get their own extension added to it, so
 * that none takes over a name that an earlier run gave to another. But a master keeps its name beside its lossy copies.
 */
function outputNames(files: readonly FoundFile[], newExtension: string | undefined): Map<FoundFile, string> {
  const partsOf = ({ relative }: FoundFile): [string, string] => [
    relative.slice(0, relative.length - extname(relative).length),
    newExtension ?? extname(relative),
  ];
  const groups = [...groupBy(files, (file) => nameKey(partsOf(file).join(''))).values()];
  const names = new UniqueNames();
  const outputs = new Map<FoundFile, string>();
  for (const group of groups) {
    const masters = group.length === 1 ? group : group.filter(isMaster);
    if (masters.length === 1) outputs.set(masters[0], names.take(...partsOf(masters[0])));
  }
  for (const file of groups.flat().filter((each) => !outputs.has(each))) {
    const [stem, extension] = partsOf(file);
    outputs.set(file, names.take(`${stem}-${extname(file.relative).slice(1)}`, extension));
  }
  return outputs;
}

const conflict = (message: string): EarmarkError => new EarmarkError('conflict', message);

/** Looks at what stands at each output's name. Files are compared by identity, as their paths can differ. */
function examineOutputs(items: BatchItem[], found: readonly FoundFile[], isOneFolder: boolean): void {
  const occupied = items.flatMap((item) => {
    const identity = item.error || item.yieldsToMaster ? null : identityOf(item.output);
    return identity === null ? [] : { item, identity };
  });
  if (occupied.length === 0) return;
  const identities = new Map(found.map(({ path }) => [path, identityOf(path)]));
  const [allFound, converted] = [new Set(identities.values()), new Set(items.map(({ path }) => identities.get(path)))];
  const firstSources = new Map<string, string>();
  for (const { item, identity } of occupied) {
    const isOwn = identity === identities.get(item.path);
    item.occupant = allFound.has(identity) ? 'source' : 'file';
    item.isInPlace = isOwn && isOneFolder && nameKey(extname(item.path)) === nameKey(extname(item.output));
    if (converted.has(identity) && !item.isInPlace) {
      const what = isOwn ? 'this very file under another name' : 'another source';
      item[isOwn ? 'refusal' : 'error'] = conflict(
        `its output ${item.output} is ${what}; choose another output folder`,
      );
      continue;
    }
    // Each hard link gets a file of its own, so only symbolic links make twins.
    const place = realPath(item.output);
    const first = firstSources.get(place);
    if (first === undefined) firstSources.set(place, item.path);
    else if (item.isInPlace) item.twin = first;
    else item.refusal = conflict(`its output ${item.output} is a link to that of ${first}; remove the link`);
  }
}

/** Pairs each audio file below `input` with its place below `outputFolder`. Files that are only imported need a `to`. */
export function planBatch(
  input: string,
  outputFolder: string,
  to: Container | undefined,
): { items: BatchItem[]; passedOver: number } {
  const extension = to && `.${CONTAINER_TABLE[to].extensions[0]}`;
  const { files, passedOver } = findAudioFiles(input, outputFolder, to && readableExtensions());
  const isOneFolder = isSameFile(input, outputFolder);
  // In one folder, a.wav beside a.aif is taken for its output from an earlier run. A lone b.wav is converted in place.
  const hasOutputExtension = ({ relative }: FoundFile): boolean =>
    isOneFolder && (!to || extname(relative).toLowerCase() === extension);
  const outputs = outputNames(
    files.filter((file) => !hasOutputExtension(file)),
    extension,
  );
  const writers = new Map([...outputs].map(([file, output]) => [nameKey(output), file]));
  const yielding = new Set<FoundFile>();
  const isSource = (file: FoundFile): boolean => {
    if (!hasOutputExtension(file)) return true;
    const writer = writers.get(nameKey(file.relative));
    // a.mp3 is more likely made from a.wav than the other way round, and must never replace it.
    if (writer && isMaster(file) && !isMaster(writer)) yielding.add(writer);
    return hasAudioName(file.relative) && (!writer || yielding.has(writer));
  };
  const items = files.filter(isSource).map((file): BatchItem => ({
    ...file,
    output: join(outputFolder, outputs.get(file) ?? file.relative),
    ...(yielding.has(file) && { yieldsToMaster: true }),
  }));
  if (identityOf(outputFolder) !== null) examineOutputs(items, files, isOneFolder);
  return { items, passedOver };
}
