// Taking in what another program has done to a tab's file. It adds steps to the history, and removes none that can still be read.
import type { Draft } from '../../shared/ipc.ts';
import { request } from '../services/bridge.ts';
import { ask } from '../services/dialogs.ts';
import { say } from '../services/notices.ts';
import { TaskSlot } from '../services/tasks.ts';
import { activeDocument, documents, showFile } from './documents.ts';
import type { EditorDocument } from './editor-document.ts';
import { DraftFitter } from './fit-draft.ts';
import { canRead, noteLostSources } from './sources.ts';

interface Reloading {
  /** Applies the unsaved edits to the file as it is now. */
  keepEdits?: boolean;
  textEncoding?: string | null;
  /** The user chooses the file, which has been moved. */
  locate?: boolean;
}

/** Names what would go for good or be overruled, before anything is done. */
async function isAgreed(
  document: EditorDocument,
  fitter: DraftFitter,
  keepEdits: boolean,
  canUndo: boolean,
): Promise<boolean> {
  if (!document.dirty || (canUndo && !keepEdits)) return true;
  const { name } = document.file;
  const problems = fitter.merge(document.draft)?.problems;
  if (problems?.length === 0) return true;
  if (problems) return (await ask(`Not all of your edits fit ${name}`, problems.join(' '), ['Go on'])) !== null;
  const cause = `Your edits are of other audio than ${name} now holds`;
  const answer = canUndo
    ? await ask('Open your edits in a new tab?', `${cause}. Both can then be saved.`, ['Open a new tab'])
    : await ask('Drop your edits?', `${cause}, and that audio is gone.`, ['Drop edits'], { cautious: true });
  return answer !== null;
}

async function openApart(
  { file }: EditorDocument,
  draft: Draft,
  { channels, sampleRate }: EditorDocument['audio'],
): Promise<void> {
  const name = `${file.name.replace(/\.[^.]*$/, '').slice(0, 200)} (my edits)`;
  showFile(await request('newDocument', { name, like: draft.base, channels, sampleRate }));
  activeDocument.value?.change('Kept edits', draft);
}

/** Reads the file again, as a step that can be undone. Edits that are kept are a second step. */
export async function reload(
  document: EditorDocument,
  { keepEdits = false, textEncoding = document.file.textEncoding, locate = false }: Reloading,
): Promise<void> {
  const { handle, file: asked } = document;
  const found = await new TaskSlot().run(
    `Reading ${asked.name} again`,
    (task) => request('readAgain', { document: handle, task, textEncoding: textEncoding ?? undefined, locate }),
    document,
  );
  // A second click, or a save, may have come first.
  const isOutdated = (): boolean => document.file.source !== asked.source || !documents.value.includes(document);
  if (!found || isOutdated()) return;
  const { change, now, lostSources } = found;
  noteLostSources(lostSources);
  const fitter = new DraftFitter(change, now);
  const canUndo = change.sameAudio || canRead(document.draft);
  if (!(await isAgreed(document, fitter, keepEdits, canUndo)) || isOutdated()) return;

  const file = await request('reload', { document: handle, source: now.id });
  if (isOutdated()) return;
  const { draft, audio, dirty } = document;
  const kept = keepEdits && dirty ? fitter.merge(draft) : undefined;
  document.takeChangedFile(file, kept?.draft, (step) => {
    if (change.sameAudio) return fitter.redirect(step).draft;
    return canRead(step) ? step : (document.withoutFile(step) ?? fitter.merge(step)?.draft ?? null);
  });
  if (kept === null && canUndo) await openApart(document, draft, audio);
  else say(kept ? `Applied your edits to ${file.name} as it is now` : `Reloaded ${file.name}`);
}
