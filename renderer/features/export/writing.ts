import { fromJson, toJson, type Draft, type TabFile, type Place } from '../../../shared/ipc.ts';
import type { ExportOptions, ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import { documents } from '../../document/documents.ts';
import { draftToJson } from '../../document/drafts.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { sharePeaks, sourceOf } from '../../document/sources.ts';
import { request } from '../../services/bridge.ts';
import { notices, notify, say } from '../../services/notices.ts';
import type { TaskSlot } from '../../services/tasks.ts';
import { fileNameOf, plural } from '../../ui/format.ts';
import { askingFirst, secureUndo } from './save-questions.ts';

export type ExportPurpose = 'save' | 'saveAs' | 'copy' | 'slices' | 'repair';

type Written = { result: ExportResult; file: TabFile | null };

/** The options that leave every sample as it is, if the encoding stays too. */
const KEEP_SAMPLES: (keyof ExportOptions)[] = [
  'to',
  'littleEndian',
  'setRate',
  'dither',
  'metadata',
  'strict',
  'fillLoudness',
  'storeMd5',
];

/** Goes on with the file that a draft was written to. */
function adoptWritten(document: EditorDocument, sent: Draft, options: ExportOptions, file: TabFile): void {
  const [before, after] = [sourceOf(sent.base).facts.track, file.facts.track];
  const keepsSamples = Object.keys(options).every((key) => KEEP_SAMPLES.includes(key as keyof ExportOptions));
  const isSameAudio =
    !sent.audio && keepsSamples && after.frames === before.frames && after.format.encoding === before.format.encoding;
  if (isSameAudio && file.source !== sent.base) sharePeaks(sent.base, { ...file, id: file.source });
  // What was chosen in the dialog becomes a step of its own, so that it can be undone.
  const isNewStep = document.draft === sent && toJson(options) !== toJson(sent.options);
  const level = options.clip === undefined ? undefined : options.clip ? 'Clip' : 'Lower the level';
  if (isNewStep) document.history.push(options.salvage ? 'Salvage' : (level ?? 'Change format'), { ...sent, options });
  document.takeSavedFile(file, isNewStep ? document.draft : sent, Object.keys(options).length > 0);
}

interface Writing {
  isCopy?: boolean;
  /** Whether the tab's own file is written afresh. */
  replaces(options: ExportOptions): boolean;
  send(input: { document: number; task: number; draft: string }, options: ExportOptions): Promise<Written>;
}

async function write(
  document: EditorDocument,
  asked: ExportOptions,
  slot: TaskSlot,
  { isCopy = false, ...writing }: Writing,
): Promise<ExportResult | undefined> {
  const sent = document.draft;
  const attempt = (options: ExportOptions): Promise<Written | undefined> =>
    slot.run(`${isCopy ? 'Exporting' : 'Saving'} ${document.file.name}`, async (task) => {
      if (writing.replaces(options)) await secureUndo(document, sent);
      const written = await writing.send(
        { document: document.handle, task, draft: draftToJson({ ...sent, options }) },
        options,
      );
      if (written.file) adoptWritten(document, sent, options, written.file);
      return written;
    });
  document.saving = true;
  try {
    const written = await askingFirst(document, asked, attempt);
    if (written?.file) notices.value = notices.value.filter(({ unsaved }) => unsaved !== document.handle);
    for (const { code, message } of written?.result.warnings ?? [])
      if (code === 'attributes') notify({ tone: 'warning', text: `Saved, but ${message}.` });
    if (written) say(`${isCopy ? 'Exported' : 'Saved'} ${fileNameOf(written.result.output)}`);
    return written?.result;
  } finally {
    Object.assign(document, { saving: false, savingForGood: null });
  }
}

/** Even a save of the metadata alone moves chunks, and a step that removes one names it by its place. */
const removesChunksOf = (source: number): boolean =>
  documents.value.some(({ history }) =>
    history.states.some(({ base, removedChunks }) => base === source && removedChunks.length > 0),
  );

export function writeInPlace(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
): Promise<ExportResult | undefined> {
  const changesMore = document.changesMoreThanMetadata || removesChunksOf(document.file.source);
  const isAnew = (chosen: ExportOptions): boolean => changesMore || Object.keys(chosen).length > 0;
  return write(document, options, slot, {
    replaces: isAnew,
    send: (input, chosen) => request('save', { ...input, anew: isAnew(chosen) }),
  });
}

/** With `adopt`, the tab goes on as the new file. */
export const writeTo = (
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { output, adopt }: { output: Place; adopt: boolean },
): Promise<ExportResult | undefined> =>
  write(document, options, slot, {
    isCopy: !adopt,
    replaces: () => adopt && output.path === document.file.path && document.diskState === 'same',
    send: (input) => request('exportFile', { ...input, output: output.handle, adopt }),
  });

export async function writeSlices(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { folder, ...slicing }: { folder: Place; force: boolean; split?: SplitOptions },
): Promise<void> {
  const input = { document: document.handle, folder: folder.handle, ...slicing };
  const reply = await askingFirst(document, options, (chosen) =>
    slot.run('Exporting slices', (task) =>
      request('exportSlices', { ...input, draft: document.draftJson(chosen), task }),
    ),
  );
  if (!reply) return;
  const results = fromJson(reply);
  const unwritten = results.filter(({ status, upToDate }) => status !== 'written' && !upToDate);
  if (unwritten.length > 0) {
    const cause = unwritten[0].error ?? `${unwritten[0].output} exists`;
    throw new Error(`${unwritten.length} of ${plural(results.length, 'slice')} could not be written. ${cause}`);
  }
  say(`Exported ${plural(results.length, 'slice')} to ${folder.path}`);
}
