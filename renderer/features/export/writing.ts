import { fromJson, toJson, type Draft, type TabFile, type Place } from '../../../shared/ipc.ts';
import type { ExportOptions, ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import { documents } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { sharePeaks, sourceOf } from '../../document/sources.ts';
import { request } from '../../services/bridge.ts';
import { notices, notify, say } from '../../services/notices.ts';
import type { TaskSlot } from '../../services/tasks.ts';
import { fileNameOf, plural } from '../../ui/format.ts';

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
  if (isNewStep) document.history.push('Change format', { ...sent, options });
  document.rebase(file, isNewStep ? document.draft : sent);
  if (file.lostSources.includes(sent.base))
    notify({
      tone: 'warning',
      text: `There was no room to keep ${file.name} as it was, so Undo cannot reach back past this save.`,
    });
}

async function write(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  send: (input: { document: number; task: number; draft: string }) => Promise<Written>,
  isCopy = false,
): Promise<ExportResult | undefined> {
  const [sent, draft] = [document.draft, document.draftJson(options)];
  document.saving = true;
  try {
    const written = await slot.run(`${isCopy ? 'Exporting' : 'Saving'} ${document.file.name}`, (task) =>
      send({ document: document.handle, task, draft }),
    );
    if (written?.file) {
      adoptWritten(document, sent, options, written.file);
      notices.value = notices.value.filter(({ unsaved }) => unsaved !== document.handle);
    }
    for (const { code, message } of written?.result.warnings ?? [])
      if (code === 'attributes') notify({ tone: 'warning', text: `Saved, but ${message}.` });
    if (written) say(`${isCopy ? 'Exported' : 'Saved'} ${fileNameOf(written.result.output)}`);
    return written?.result;
  } finally {
    document.saving = false;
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
  const anew =
    document.changesMoreThanMetadata || Object.keys(options).length > 0 || removesChunksOf(document.file.source);
  return write(document, options, slot, (input) => request('save', { ...input, anew }));
}

/** With `adopt`, the tab goes on as the new file. */
export const writeTo = (
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { output, adopt }: { output: Place; adopt: boolean },
): Promise<ExportResult | undefined> =>
  write(document, options, slot, (input) => request('exportFile', { ...input, output: output.handle, adopt }), !adopt);

export async function writeSlices(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { folder, ...slicing }: { folder: Place; force: boolean; split?: SplitOptions },
): Promise<void> {
  const input = { document: document.handle, draft: document.draftJson(options), folder: folder.handle, ...slicing };
  const reply = await slot.run('Exporting slices', (task) => request('exportSlices', { ...input, task }));
  if (!reply) return;
  const results = fromJson(reply);
  const unwritten = results.filter(({ status, upToDate }) => status !== 'written' && !upToDate);
  if (unwritten.length > 0) {
    const cause = unwritten[0].error ?? `${unwritten[0].output} exists`;
    throw new Error(`${unwritten.length} of ${plural(results.length, 'slice')} could not be written. ${cause}`);
  }
  say(`Exported ${plural(results.length, 'slice')} to ${folder.path}`);
}
