import { basename } from 'node:path';
import { namingFile } from '../../../shared/errors.ts';
import { toJson, type Json, type Reply } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import {
  applyMarkerList,
  formatMarkerList,
  importWarnings,
  parseMarkerList,
  type ListFormat,
} from '../../../shared/marker-lists/index.ts';
import { listFrames } from '../../../shared/model/edit-list.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { utf8Bytes } from '../../../shared/text/decode.ts';
import { importMarkers, listMarkers, readListFile, type ImportRequest } from '../marker-lists.ts';
import { writeTextFile } from '../text-files.ts';
import { checkedDraft, type EditedFile } from './drafts.ts';

const PREVIEW_LETTERS = 8000;

type ListOfFile = EditedFile & { format: ListFormat };

function timedMetadata(file: EditedFile): { metadata: Metadata; frames: number; sampleRate: number } {
  const { draft, base } = checkedDraft(file);
  return {
    metadata: draft.metadata,
    frames: draft.audio ? listFrames(draft.audio) : base.track.frames,
    sampleRate: draft.options.setRate ?? base.track.format.sampleRate,
  };
}

/** The draft's metadata with a list's markers in it. No file is changed. */
function applyList(
  file: EditedFile & { list: { path: string } | { text: string }; replace: boolean },
): Promise<Reply<'importList'>> {
  const { metadata, sampleRate } = timedMetadata(file);
  const { list: given, textEncoding } = file;
  return namingFile('path' in given ? given.path : 'The pasted text', async () => {
    const bytes = 'path' in given ? await readListFile(given.path) : utf8Bytes(given.text);
    const list = parseMarkerList(bytes, { sampleRate, textEncoding, asTracks: 'text' in given });
    return {
      metadata: toJson(applyMarkerList(metadata, list, { replace: file.replace })),
      warnings: importWarnings(metadata, list),
    };
  });
}

/** It needs nothing from the disk, so the markers can be rescued even if their file is gone. */
function listText(file: ListOfFile): string {
  const { metadata, frames, sampleRate } = timedMetadata(file);
  return formatMarkerList(file.format, { metadata, sampleRate, frames, fileName: basename(file.path) });
}

const previewList = async (file: ListOfFile): Promise<string> => listText(file).slice(0, PREVIEW_LETTERS);

const saveList = async (file: ListOfFile & { output: string }): Promise<void> =>
  writeTextFile({ path: file.output, text: listText(file) });

async function saveFolderList(
  request: { path: string; format: ListFormat; output: string },
  control?: JobControl,
): Promise<Json<ExportResult[]>> {
  const { text, files } = await listMarkers(request, control);
  await writeTextFile({ path: request.output, text });
  return toJson(files);
}

const importFolderList = async (request: ImportRequest, control?: JobControl): Promise<Json<ExportResult[]>> =>
  toJson(await importMarkers(request, control));

export const listJobs = { applyList, previewList, saveList, saveFolderList, importFolderList };
