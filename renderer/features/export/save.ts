import { overviews } from '../../../shared/formats/embedded/summaries.ts';
import { draftToJson } from '../../document/drafts.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { openDialog } from '../../services/dialogs.ts';
import { explain, isCancellation, notify } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import ExportDialog from './ExportDialog.vue';
import { tellOfLosses } from './save-notices.ts';
import { writeInPlace } from './writing.ts';

/** Other programs work these chunks out from the samples again, so a notice is enough when they go. */
const DERIVED_CHUNKS = [...overviews.ids, 'hash'];

/** Whether saving the edited audio costs something that the edits did not ask for, such as another lossy coding. */
async function losesUnasked(document: EditorDocument): Promise<boolean> {
  const derived = document.facts.vendorChunks.filter(({ id }) => DERIVED_CHUNKS.includes(id)).map(({ key }) => key);
  const removedChunks = [...new Set([...document.draft.removedChunks, ...derived])];
  // Damage has a question of its own.
  const draft = draftToJson({ ...document.draft, removedChunks, options: { strict: true, salvage: true } });
  const input = { document: document.handle, draft, quick: true };
  try {
    await new TaskSlot().run(null, (task) => request('planExport', { ...input, task }));
    return false;
  } catch {
    // A strict plan fails on such a loss. The report shows any other cause too.
    return true;
  }
}

/** Saves at once, unless the format changes or something would be lost: then the user first sees the report. */
export async function save(document: EditorDocument): Promise<void> {
  if (document.saving) return;
  if (document.file.untitled || document.diskState === 'gone')
    return openDialog(ExportDialog, { doc: document, purpose: 'saveAs' });
  // These two only add a description of the audio, and leave its format alone.
  const changesFormat = Object.keys(document.options).some((key) => key !== 'fillLoudness' && key !== 'storeMd5');
  let needsReport = changesFormat;
  if (!needsReport && document.draft.audio) {
    document.saving = true;
    try {
      needsReport = await losesUnasked(document);
    } finally {
      // Nothing is awaited between here and the write, so what waits for this save cannot slip in.
      document.saving = false;
    }
  }
  if (needsReport) return openDialog(ExportDialog, { doc: document, purpose: 'save' });
  try {
    const result = await writeInPlace(document, document.options, new TaskSlot());
    if (result) tellOfLosses(document, result);
  } catch (error) {
    if (isCancellation(error)) throw error;
    notify({
      tone: 'error',
      text: `Not saved. ${explain(error)} Your edits are still here.`,
      unsaved: document.handle,
    });
  }
}
