import { basename } from 'node:path';
import { demand, EarmarkError, namingFile, type Warning } from '../../shared/errors.ts';
import { nameKey } from '../../shared/export/file-names.ts';
import { readBytes } from '../../shared/io/source.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import { checkLimit } from '../../shared/limits.ts';
import {
  applyMarkerList,
  formatFolderList,
  formatMarkerList,
  importWarnings,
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
import type { FileTask } from './file-task.ts';
import { forEachFile, withPartDone } from './for-each-file.ts';
import { describeAnyFile, withDocument } from './open.ts';
import { failure, type ResultsControl } from './results.ts';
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
  /** Read typed lines as an album's tracks: `Artist - Title`, with or without times. */
  asTracks?: boolean;
}

type ListedFile = Parameters<typeof formatFolderList>[1][number];

export const LIST_MARKERS_TASK: FileTask<FoundFile, ReadOptions, ListedFile> = {
  name: 'listMarkers',
  readsAudio: false,
  run: ({ path, relative }, options) =>
    withDocument(path, options, async ({ document: { metadata, track } }) => ({
      file: relative,
      metadata,
      sampleRate: track.format.sampleRate,
    })),
};

/** A file's markers as a list, or those of all files below a folder. `files` are those that could not be read. */
export async function listMarkers(
  { path, format, edits, textEncoding }: ListRequest,
  control: JobControl = {},
): Promise<{ text: string; files: ExportResult[] }> {
  if (!isFolder(path)) {
    const { metadata, track } = await describeAnyFile(path, { textEncoding, imports: control });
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
  const { files } = findAudioFiles(path);
  const { outcomes } = await forEachFile(LIST_MARKERS_TASK, files, { textEncoding }, withPartDone(control));
  throwIfCancelled(control);
  return {
    text: formatFolderList(
      format,
      outcomes.flatMap(({ value }) => value ?? []),
    ),
    files: outcomes.flatMap(({ file, error }) => (error ? failure(file.path, file.path, error) : [])),
  };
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
        warnings.push(...importWarnings(metadata, list));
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

interface FolderImport {
  request: ImportRequest;
  bytes: Uint8Array;
}

const parsedLists = new WeakMap<FolderImport, ReturnType<typeof parseFolderList>>();

/** Each thread parses the list once, since its entries cannot be sent. */
function entriesOf(folderImport: FolderImport): ReturnType<typeof parseFolderList> {
  const { bytes, request } = folderImport;
  const entries = parsedLists.get(folderImport) ?? parseFolderList(bytes, { textEncoding: request.textEncoding });
  parsedLists.set(folderImport, entries);
  return entries;
}

export const IMPORT_MARKERS_TASK: FileTask<{ path: string; entry: number }, FolderImport, ExportResult> = {
  name: 'importMarkers',
  readsAudio: false,
  run: ({ path, entry }, settings) => importInto(path, settings.request, entriesOf(settings)[entry].listAt),
};

/** Applies a marker list to a file, or a folder's list to the files of the same names below a folder. */
export async function importMarkers(request: ImportRequest, control: ResultsControl = {}): Promise<ExportResult[]> {
  const { path, list, textEncoding } = request;
  const bytes = await readListFile(list);
  if (!isFolder(path)) {
    const result = await importInto(path, request, (sampleRate) =>
      parseMarkerList(bytes, { sampleRate, textEncoding, asTracks: request.asTracks }),
    );
    control.onFile?.(result);
    return [result];
  }

  const folderImport = { request, bytes };
  const names = await namingFile(list, async () => entriesOf(folderImport).map(({ file }) => file));
  const findCopy = copyFinder(findAudioFiles(path).files, names);
  const files = names.map((name, entry) => {
    try {
      return { path: findCopy(name).path, entry };
    } catch (error) {
      return { path: name, entry, error: EarmarkError.from(error) };
    }
  });
  const results: ExportResult[] = [];
  await forEachFile(IMPORT_MARKERS_TASK, files, folderImport, {
    ...withPartDone(control),
    onOutcome({ file: { entry }, value, error }) {
      const result = value ?? failure(names[entry], names[entry], error);
      results.push(result);
      control.onFile?.(result);
    },
  });
  throwIfCancelled(control);
  return results;
}
