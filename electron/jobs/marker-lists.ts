import { basename } from 'node:path';
import { EarmarkError, namingFile, type Warning } from '../../shared/errors.ts';
import { nameKey } from '../../shared/export/file-names.ts';
import { demand } from '../../shared/export/options.ts';
import { readBytes } from '../../shared/io/source.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import { checkLimit } from '../../shared/limits.ts';
import {
  applyMarkerList,
  formatFolderList,
  formatMarkerList,
  parseFolderList,
  parseMarkerList,
  type ListFormat,
  type MarkerList,
} from '../../shared/marker-lists/index.ts';
import { counted } from '../../shared/model/describe.ts';
import type { DocumentEdits, ExportResult, ReadOptions } from '../../shared/model/export.ts';
import { groupBy } from '../../shared/model/group-by.ts';
import { FileSource } from '../files/file-source.ts';
import { findAudioFiles, isFolder, type FoundFile } from '../files/find-audio.ts';
import { describeFile } from './open.ts';
import { failingAlone, failure } from './results.ts';
import { saveFile } from './save.ts';

export interface ListRequest extends ReadOptions {
  /** A file or a folder. */
  path: string;
  format: ListFormat;
  edits?: DocumentEdits;
}

export interface ImportRequest extends ReadOptions {
  /** A file or a folder. */
  path: string;
  /** The marker list's path. */
  list: string;
  /** Remove the markers that are there, rather than add to them. */
  replace?: boolean;
}

/** A file's markers as a list, or those of all files below a folder. `files` are those that could not be read. */
export async function listMarkers(
  { path, format, edits, textEncoding }: ListRequest,
  control: JobControl = {},
): Promise<{ text: string; files: ExportResult[] }> {
  if (!isFolder(path)) {
    const { metadata, track } = await describeFile({ path, textEncoding });
    const content = {
      metadata: edits?.metadata ?? metadata,
      sampleRate: track.format.sampleRate,
      frames: track.frames,
      fileName: basename(path),
    };
    return { text: await namingFile(path, async () => formatMarkerList(format, content)), files: [] };
  }
  demand(
    format === 'csv' || format === 'json',
    `${path}: a folder's markers can be listed as csv or json, not ${format}`,
  );
  const listed: Parameters<typeof formatFolderList>[1][number][] = [];
  const failed: ExportResult[] = [];
  for (const file of findAudioFiles(path)) {
    throwIfCancelled(control);
    try {
      if (file.error) throw file.error;
      const { metadata, track } = await describeFile({ path: file.path, textEncoding });
      listed.push({ file: file.relative, metadata, sampleRate: track.format.sampleRate });
    } catch (error) {
      failed.push(failure(file.path, file.path, error));
    }
  }
  return { text: formatFolderList(format, listed), files: failed };
}

export async function readListFile(path: string): Promise<Uint8Array> {
  const source = new FileSource(path);
  try {
    return await namingFile(path, async () => {
      checkLimit('markerListBytes', source.size);
      return readBytes(source, 0, source.size);
    });
  } finally {
    source.close();
  }
}

async function importInto(
  path: string,
  request: ImportRequest,
  listAt: (sampleRate: number) => MarkerList,
): Promise<ExportResult> {
  const { replace = false, textEncoding } = request;
  const warnings: Warning[] = [];
  const result = await saveFile({
    path,
    options: { textEncoding },
    edits({ metadata, track }) {
      try {
        const list = listAt(track.format.sampleRate);
        const ends = [
          ...list.markers.map(({ position, length }) => position + length),
          ...(list.loops ?? []).map(({ end }) => end),
        ];
        const pastEnd = ends.filter((end) => end > track.frames).length;
        warnings.push(...list.warnings);
        if (pastEnd > 0)
          warnings.push({
            code: 'past-end',
            message: `the audio ends before ${counted(pastEnd, 'item')} of the list`,
            offset: null,
          });
        return { metadata: applyMarkerList(metadata, list, { replace }) };
      } catch (error) {
        throw EarmarkError.from(error, request.list);
      }
    },
  });
  return { ...result, warnings: [...result.warnings, ...warnings] };
}

/** Finds the copy of a listed file: under the same name, or else under that name with another extension or case. */
function copyFinder(files: readonly FoundFile[], names: readonly string[]): (listed: string) => FoundFile {
  const stemKey = (name: string): string => nameKey(name.replace(/\.[^./]*$/, ''));
  const byStem = groupBy(files, ({ relative }) => stemKey(relative));
  const named = new Set(names);
  const taken = new Set(files.filter(({ relative }) => named.has(relative)));
  return (listed) => {
    // A batch adds the old extension to names that would otherwise be the same.
    const candidates = byStem.get(stemKey(listed)) ?? byStem.get(nameKey(listed.replace(/\.([^./]*)$/, '-$1'))) ?? [];
    const exact = candidates.find(({ relative }) => relative === listed);
    const free = candidates.filter((file) => !taken.has(file));
    if (exact) return exact;
    if (free.length === 1) return (taken.add(free[0]), free[0]);
    const choices = free.map(({ relative }) => relative).join(' and ');
    throw new EarmarkError(
      'conflict',
      choices ? `it could be any of ${choices}; put the exact name in the list` : 'the folder has no file of this name',
    );
  };
}

/** Applies a marker list to a file, or a folder's list to the files of the same names below a folder. */
export async function importMarkers(request: ImportRequest, control: JobControl = {}): Promise<ExportResult[]> {
  const { path, list, textEncoding } = request;
  const bytes = await readListFile(list);
  if (!isFolder(path))
    return [await importInto(path, request, (sampleRate) => parseMarkerList(bytes, { sampleRate, textEncoding }))];

  const entries = await namingFile(list, async () => parseFolderList(bytes, { textEncoding }));
  const findCopy = copyFinder(
    findAudioFiles(path),
    entries.map(({ file }) => file),
  );
  const results: ExportResult[] = [];
  for (const { file, listAt } of entries) {
    throwIfCancelled(control);
    results.push(await failingAlone(file, file, () => importInto(findCopy(file).path, request, listAt)));
    control.onProgress?.(results.length / entries.length);
  }
  return results;
}
