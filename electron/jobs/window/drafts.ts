import { renumberSources } from '../../../shared/audio/edits/channels.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import { draftSchema } from '../../../shared/ipc/draft.ts';
import { draftSources, toJson, type Draft, type Json, type PackedDraft } from '../../../shared/ipc.ts';
import type { DocumentEdits, ExportOptions } from '../../../shared/model/export.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { packList, unpackList } from '../../../shared/model/packed-list.ts';
import type { FileStamp } from '../../files/file-source.ts';
import { refusal } from '../../files/system-errors.ts';
import type { SourceFile } from './open-audio.ts';
import { checkStepFiles } from './step-files.ts';

/** An open file with the page's edits, which have not been checked yet. */
export interface EditedFile extends SourceFile {
  /** The id of the file itself. */
  source: number;
  /** Where each source can be read. */
  sources: Record<number, SourceFile | undefined>;
  draft: string;
  /** The paths that the steps among its options may name. */
  stepFiles?: ReadonlySet<string>;
}

/** A draft in the form that the file jobs take. */
export interface DraftRequest {
  /** The path of the draft's base. */
  input: string;
  stamp: FileStamp | undefined;
  edits: DocumentEdits & { metadata: Metadata };
  options: ExportOptions;
}

function parseDraft(text: string, base: number): Draft | null {
  try {
    const draft = draftSchema.parse(JSON.parse(text));
    return { ...draft, base: draft.base ?? base, audio: draft.audio && unpackList(draft.audio) };
  } catch {
    return null;
  }
}

/** A stored draft with all that the release which stored it did not know, or null if it is none. */
export async function completeDraft({
  draft,
  base,
}: {
  draft: string;
  base: number;
}): Promise<Json<PackedDraft> | null> {
  const parsed = parseDraft(draft, base);
  return parsed && toJson({ ...parsed, audio: parsed.audio && packList(parsed.audio) });
}

export function checkedDraft({ draft, source, sources }: EditedFile): { draft: Draft; base: SourceFile } {
  const parsed = parseDraft(draft, source);
  const base = parsed && sources[parsed.base];
  if (parsed && base && draftSources(parsed).every((id) => sources[id])) return { draft: parsed, base };
  throw new EarmarkError('usage', 'refused a request: its edits are malformed');
}

const stampToCheck = ({ stamp, isCopy }: SourceFile): FileStamp | undefined => (isCopy ? undefined : stamp);

export function requestOf(file: EditedFile, { draft, base } = checkedDraft(file)): DraftRequest {
  const { metadata, removedChunks, options } = draft;
  checkStepFiles(options.steps, file.stepFiles);
  // A chunk's key tells its place in the file.
  if (base.hasOtherChunks && removedChunks.length > 0)
    throw refusal(file.path, 'conflict', 'its chunks have changed on disk; first choose Keep my edits, or Reload');
  // The file jobs number sources from 0, which is their input.
  const ids = draftSources(draft);
  const others = ids.slice(1).flatMap((id) => file.sources[id] ?? []);
  const audio = draft.audio && {
    list: renumberSources(draft.audio, (id) => ids.indexOf(id)),
    sources: others.map((source) => ({ path: source.path, stamp: stampToCheck(source) })),
  };
  return {
    input: base.path,
    stamp: stampToCheck(base),
    edits: { metadata, removedChunks, ...(audio && { audio }) },
    options: { ...options, textEncoding: base.textEncoding },
  };
}
