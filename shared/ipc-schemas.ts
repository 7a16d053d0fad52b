// The shapes of all that the page may send. None has a path in it: the page names files by the handles it was given.
import { z } from 'zod';
import { ACTION_IDS } from './actions.ts';
import { LIST_FORMATS } from './marker-lists/list-formats.ts';
import { CONTAINERS, ENCODINGS } from './model/audio.ts';
import { METADATA_MODES } from './model/export.ts';
import { metadataSchema } from './model/schema.ts';

const count = z.int().nonnegative();
const handle = z.int().positive();
const rate = z.number().positive();
const position = z.union([count, z.string().max(64)]);
const textEncoding = z.string().max(64).optional();
const actions = z.array(z.enum(ACTION_IDS)).max(ACTION_IDS.length);
const nothing = z.undefined();

const exportOptions = z
  .strictObject({
    to: z.enum(CONTAINERS),
    encoding: z.enum(ENCODINGS),
    littleEndian: z.boolean(),
    rate,
    setRate: rate,
    channels: z.int().positive(),
    trim: z.strictObject({ start: position, end: position }).partial(),
    normalize: z.number(),
    dither: z.boolean(),
    metadata: z.enum(METADATA_MODES),
    strict: z.boolean(),
    textEncoding,
  })
  .partial();

export const draftSchema = z.strictObject({
  metadata: metadataSchema,
  removedChunks: z.array(z.string()),
  options: exportOptions,
});

/** A stored value that does not fit falls back to its default, alone. */
export const preferencesSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  showFrames: z.boolean().catch(false),
  snap: z.boolean().catch(false),
  follow: z.boolean().catch(true),
  inspector: z.boolean().catch(true),
  closedSections: z.array(z.string().max(32)).max(16).catch(['Broadcast']),
  panelHeight: z.number().min(100).max(4000).catch(230),
  listFormat: z.enum(LIST_FORMATS).catch('audacity'),
  exportOptions: exportOptions.catch({}),
  batchOptions: exportOptions.catch({ to: 'wav' }),
});

const detection = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('onsets'), sensitivity: z.number().min(0).max(100), gapFrames: count }),
  z.strictObject({ kind: z.literal('silences'), thresholdDb: z.number().max(0), gapFrames: count }),
]);

const document = handle;
const task = handle;
// Text, because cloning and checking a large file's markers would stall the main thread. A worker checks its content.
const draft = z.string();

export const requestSchemas = {
  connect: nothing,
  setPreferences: preferencesSchema,
  setMenuState: z.strictObject({ enabled: actions, checked: actions, title: z.string().max(1024) }),
  showContextMenu: z.array(actions).max(8),
  copyText: z.string().max(1 << 20),
  cancel: z.strictObject({ task }),
  closeWindow: z.strictObject({ confirmed: z.boolean() }),

  chooseFiles: nothing,
  openRecent: z.strictObject({ place: handle }),
  openSample: nothing,
  reload: z.strictObject({ document, textEncoding }),
  close: z.strictObject({ document }),
  keepDraft: z.strictObject({ document, draft: draft.nullable() }),
  listChunks: z.strictObject({ document }),
  inspectFile: nothing,
  readChunk: z.strictObject({
    file: z.union([z.strictObject({ document }), z.strictObject({ place: handle })]),
    id: z.string().max(64),
    offset: count,
    size: count,
    from: count,
  }),

  readFrames: z.strictObject({ document, startFrame: count, frames: count }),
  firstPeaks: z.strictObject({ document }),
  readPeaks: z.strictObject({ document, startFrame: count, bucketFrames: handle, buckets: count }),
  scanSegment: z.strictObject({ document, segment: count }),
  detect: z.strictObject({ document, task, startFrame: count, endFrame: count, detection }),

  save: z.strictObject({ document, task, draft }),
  planExport: z.strictObject({ document, task, draft, slices: z.boolean(), quick: z.boolean() }),
  chooseOutput: z.strictObject({
    document,
    container: z.enum(CONTAINERS),
    purpose: z.enum(['save', 'copy', 'repair']),
  }),
  exportFile: z.strictObject({ document, task, draft, output: handle, adopt: z.boolean() }),
  exportSlices: z.strictObject({ document, task, draft, folder: handle, force: z.boolean() }),

  chooseFolder: z.strictObject({ purpose: z.enum(['source', 'target', 'markers']) }),
  batch: z.strictObject({
    task,
    source: handle,
    target: handle,
    options: exportOptions,
    existing: z.enum(['skip', 'overwrite']),
    jobs: z.int().min(1).max(64).optional(),
    run: z.enum(['preview', 'all', 'unfinished', 'failed']),
  }),
  saveBatchReport: nothing,

  chooseList: nothing,
  importList: z.strictObject({ document, draft, list: handle, replace: z.boolean() }),
  previewList: z.strictObject({ document, draft, format: z.enum(LIST_FORMATS) }),
  exportList: z.strictObject({ document, draft, format: z.enum(LIST_FORMATS) }),
  importFolderList: z.strictObject({ task, folder: handle, list: handle, replace: z.boolean() }),
  exportFolderList: z.strictObject({ task, folder: handle, format: z.enum(['csv', 'json']) }),
};

/** The paths of dropped files. Only the preload script sends these, and it takes them from real `File` objects. */
export const droppedPathsSchema = z.array(z.string().min(1)).max(1000);
