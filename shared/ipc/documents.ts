import { z } from 'zod';
import type { Warning } from '../errors.ts';
import type { ChunkField } from '../formats/chunk-fields.ts';
import type { ChunkNode } from '../iff/chunk-tree.ts';
import { count, document, draft, handle, nothing, takes, task, textEncoding } from './request.ts';
import type { DiskChange, Json, TabFile, Place, SourceInfo, WaitingEdits } from './values.ts';

const waitingEdits = z.strictObject({ place: handle, time: z.number() });

/** A reply of null means that the user cancelled the system's dialog. */
export const documentRequests = {
  chooseFiles: takes(nothing),
  openRecent: takes(z.strictObject({ place: handle })),
  /** Decodes an offered file, or that of a tab, through ffmpeg into a new tab. */
  importFile: takes(
    z.strictObject({ task, file: z.union([z.strictObject({ document }), z.strictObject({ place: handle })]) }),
  ).replies<Warning[]>(),
  locateFfmpeg: takes(nothing).replies<string | null>(),
  openSample: takes(nothing),
  /** Compares a tab's file with what it is now, or with `locate` to one that the user chooses. It changes nothing. */
  readAgain: takes(z.strictObject({ document, task, textEncoding, locate: z.boolean() })).replies<{
    change: DiskChange;
    now: SourceInfo;
    lostSources: number[];
  } | null>(),
  /** Takes the source that `readAgain` gave as the tab's file. */
  reload: takes(z.strictObject({ document, source: handle })).replies<TabFile>(),
  listWaitingEdits: takes(nothing).replies<WaitingEdits[]>(),
  openWaitingEdits: takes(waitingEdits),
  discardWaitingEdits: takes(waitingEdits),
  close: takes(z.strictObject({ document })),
  /** Stores unsaved edits for recovery. `sources` are those that they need besides the file as it is on disk. */
  keepDraft: takes(z.strictObject({ document, draft: draft.nullable(), sources: z.array(handle).default([]) })),
  /** All the sources that the page still has a use for. The others, and the copies kept of them, can go. */
  useSources: takes(z.strictObject({ history: z.array(handle), clipboard: z.array(handle) })),
  chooseSources: takes(nothing).replies<SourceInfo[]>(),
  /** Makes a tab with no audio, in the format of the source `like`, or else a WAV of floats. */
  newDocument: takes(
    z.strictObject({
      name: z.string().max(255),
      like: handle.optional(),
      channels: handle,
      sampleRate: z.number().positive(),
    }),
  ).replies<TabFile>(),
  listChunks: takes(z.strictObject({ document })).replies<Json<ChunkNode[]>>(),
  inspectFile: takes(nothing).replies<{ place: Place; tree: Json<ChunkNode[]> } | null>(),
  readChunk: takes(
    z.strictObject({
      file: z.union([z.strictObject({ document }), z.strictObject({ place: handle })]),
      id: z.string().max(64),
      offset: count,
      size: count,
      from: count,
    }),
  ).replies<{ bytes: Uint8Array; bodyOffset: number; fields: ChunkField[] }>(),
};
