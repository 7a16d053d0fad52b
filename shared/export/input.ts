// What an export starts from: a document with its user's edits, before any export option.
import type { writeSamples } from '../audio/write-samples.ts';
import type { AudioSource } from '../audio/sources.ts';
import { codecOf } from '../codecs/table.ts';
import { demand, type Warning } from '../errors.ts';
import type { AudioDocument } from '../formats/document.ts';
import type { AudioChange } from '../model/audio-change.ts';
import { listChange, listFrames, listSources, wholeSource, type EditList } from '../model/edit-list.ts';
import type { DocumentEdits, EditSource, ExportOptions, Loss } from '../model/export.ts';
import { followChange } from '../model/follow-change.ts';
import { withUnstatedParts } from '../model/metadata.ts';
import { checkedMetadata } from '../model/schema.ts';
import type { RenderStore } from '../processing/stores.ts';
import type { Timeline } from '../steps/runner/positions.ts';
import type { StepsControl } from '../steps/runner/run.ts';

/** Audio that edits take from, with its file, where that is known, to check it against. */
export type InputSource = AudioSource & { document?: AudioDocument };

export interface ExportInput extends Timeline {
  document: AudioDocument;
  /** By their numbers in the list. The document's own audio is the first. */
  sources: (InputSource | undefined)[];
  list: EditList;
  /** What the list does to the document's audio; null if nothing. Its time map counts frames at the list's rate. */
  edited: AudioChange | null;
  removedChunks: readonly string[];
  fileName?: string;
  /** What the edits have cost. */
  losses: Loss[];
  /** Those that the edits themselves call for. */
  askedLosses: Loss[];
  /** What was wrong with the audio that the edits have rendered. */
  warnings: Warning[];
  host: ExportHost;
}

/** What an export needs from the place where it runs. Its sources stay open until the export is written. */
export interface ExportHost {
  openSource(source: EditSource): Promise<InputSource>;
  /** By default, what steps render is kept in memory. */
  store?: RenderStore;
  /** Codes what a plan tries out. By default, this thread does that alone. */
  writeSamples?: typeof writeSamples;
}

/** A caller's list, checked against the document that it claims to edit. */
async function checkedList({ track, encodingName }: AudioDocument, given: EditList): Promise<EditList> {
  const parsed = (await import('../model/edit-list-schema.ts')).editListSchema.safeParse(given);
  demand(parsed.success, `edits.audio.list is malformed at "${parsed.error?.issues[0].path.join('.')}"`);
  const list = parsed.data;
  const { sampleRate } = track.format;
  demand(
    [track.frames, Math.round((track.frames * list.sampleRate) / sampleRate)].includes(list.originFrames),
    `the edits were made for audio of ${list.originFrames} frames, but it has ${track.frames}`,
  );
  demand(list.clips.length > 0 || track.frames === 0, 'the edits remove all of its audio');
  if (listChange(list, track.format).samplesChanged) codecOf(track.format, encodingName);
  return list;
}

export async function exportInput(
  document: AudioDocument,
  edits: DocumentEdits,
  { setRate }: ExportOptions,
  host: ExportHost,
  control: StepsControl = {},
): Promise<ExportInput> {
  const { track, loopMarkerIds } = document;
  const { pending = [], losses = [], askedLosses = [] } = edits.audio ?? {};
  const first = edits.audio ? await checkedList(document, edits.audio.list) : wholeSource(track);
  const sources: ExportInput['sources'] = [{ track, bytes: document.source }];
  const lists = [first, ...pending.flatMap((edit) => ('paste' in edit && edit.paste.from?.list) || [])];
  for (const number of new Set(lists.flatMap(listSources).filter((source) => source > 0))) {
    const given = edits.audio?.sources?.[number - 1];
    demand(!!given, `the edits use source ${number}, which was not given`);
    sources[number] = await host.openSource(given);
  }

  const changeBy = (list: EditList): AudioChange | null => {
    const change = edits.audio ? { ...listChange(list, track.format), semitones: list.semitones } : null;
    return change?.samplesChanged || list.originFrames !== track.frames ? change : null;
  };
  const edited = changeBy(first);
  const followed = edited && followChange(document.metadata, edited, loopMarkerIds);
  const own = followed?.metadata ?? document.metadata;
  const made = {
    list: first,
    metadata: edits.metadata ? withUnstatedParts(checkedMetadata(edits.metadata), own) : own,
    losses: followed && !edits.metadata ? [...losses, ...followed.losses, ...followed.askedLosses] : losses,
    askedLosses,
    warnings: [],
  };
  const state =
    pending.length === 0
      ? made
      : await (
          await import('./editor-state.ts')
        ).applyPendingEdits({ ...made, format: track.format, loopMarkerIds }, pending, { sources, host }, control);
  const { list } = state;
  return {
    ...state,
    document,
    sources,
    host,
    edited: list === first ? edited : changeBy(list),
    frames: listFrames(list),
    channels: list.channels,
    sampleRate: setRate ?? list.sampleRate,
    removedChunks: edits.removedChunks ?? [],
    fileName: edits.fileName,
  };
}
