import { fromJson, keepsAudio, type OpenFile, type Place } from '../../shared/ipc.ts';
import type { ExportOptions, ExportResult } from '../../shared/model/export.ts';
import { request } from '../app/bridge.ts';
import { dialog } from '../app/dialogs.ts';
import { explain, isCancellation, notices, notify, say } from '../app/notices.ts';
import { TaskSlot } from '../app/tasks.ts';
import type { EditorDocument } from '../document/editor-document.ts';
import { player } from '../playback/player.ts';
import { fileNameOf, plural } from '../ui/format.ts';

type Written = { result: ExportResult; file: OpenFile | null };

async function write(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  send: (input: { document: number; task: number; draft: string }) => Promise<Written>,
): Promise<ExportResult | undefined> {
  const [sent, draft] = [document.draft, document.draftJson(options)];
  const { format, frames } = document.facts.track;
  document.saving = true;
  try {
    const written = await slot.run(`Saving ${document.file.name}`, (task) =>
      send({ document: document.handle, task, draft }),
    );
    if (written?.file) {
      const { track } = written.file.facts;
      const sameAudio = keepsAudio(options) && track.frames === frames && track.format.encoding === format.encoding;
      if (!sameAudio) player.pause();
      document.rebase(written.file, sameAudio ? sent : null);
      notices.value = notices.value.filter(({ unsaved }) => unsaved !== document.handle);
    }
    if (written) say(`Saved ${fileNameOf(written.result.output)}`);
    return written?.result;
  } finally {
    document.saving = false;
  }
}

export const writeInPlace = (
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
): Promise<ExportResult | undefined> => write(document, options, slot, (input) => request('save', input));

/** With `adopt`, the tab goes on as the new file. */
export const writeTo = (
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { output, adopt }: { output: Place; adopt: boolean },
): Promise<ExportResult | undefined> =>
  write(document, options, slot, (input) => request('exportFile', { ...input, output: output.handle, adopt }));

export async function writeSlices(
  document: EditorDocument,
  options: ExportOptions,
  slot: TaskSlot,
  { folder, force }: { folder: Place; force: boolean },
): Promise<void> {
  const input = { document: document.handle, draft: document.draftJson(options), folder: folder.handle, force };
  const reply = await slot.run('Exporting slices', (task) => request('exportSlices', { ...input, task }));
  if (!reply) return;
  const results = fromJson(reply);
  const unwritten = results.filter(({ status }) => status !== 'written');
  if (unwritten.length > 0) {
    const cause = unwritten[0].error ?? `${unwritten[0].output} exists`;
    throw new Error(`${unwritten.length} of ${plural(results.length, 'slice')} could not be written. ${cause}`);
  }
  say(`Exported ${plural(results.length, 'slice')} to ${folder.path}`);
}

/** Saves at once, unless the audio or the format changes: then the user first sees what that costs. */
export async function save(document: EditorDocument): Promise<void> {
  if (document.saving) return;
  if (Object.keys(document.options).length > 0) {
    return new Promise((onClosed) => (dialog.value = { name: 'export', document, purpose: 'save', onClosed }));
  }
  try {
    const result = await writeInPlace(document, {}, new TaskSlot());
    const losses = result?.losses.filter(({ kind }) => kind !== 'carried').map(({ message }) => message) ?? [];
    if (losses.length > 0) notify({ tone: 'warning', text: `Saved, with changes: ${losses.join('; ')}.` });
  } catch (error) {
    if (isCancellation(error)) throw error;
    notify({
      tone: 'error',
      text: `Not saved. ${explain(error)} Your edits are still here.`,
      unsaved: document.handle,
    });
  }
}
