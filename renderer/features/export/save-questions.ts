// What a write stops to ask, before anything is lost. Cancelling any of them leaves the file as it was.
import { EarmarkError } from '../../../shared/errors.ts';
import type { Draft } from '../../../shared/ipc.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { haveSameContent } from '../../document/drafts.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { ask } from '../../services/dialogs.ts';
import { explain } from '../../services/notices.ts';

const cancelled = (): EarmarkError => new EarmarkError('cancelled', 'it was cancelled');

/** Has the file kept as it is, before `sent` replaces it. If there is no room for that, the user must let Undo go. */
export async function secureUndo(document: EditorDocument, sent: Draft): Promise<void> {
  const needsFile = document.history.states.some((step) => !document.withoutFile(step));
  if (!needsFile || document.savingForGood || (await request('canKeepFile', { document: document.handle }))) return;
  const text = `Earmark’s own folder has no room to keep ${document.file.name} as it is now, so Undo could not bring that back. You can free some space there, or use Save as.`;
  const answer = await ask('Save, and give up Undo?', text, ['Save anyway'], { cautious: true });
  // Audio that was edited meanwhile would be lost with the old file.
  if (answer === null || !haveSameContent(sent, document.draft)) throw cancelled();
  document.savingForGood = sent;
}

/** The options that settle why a write has stopped. It throws the error on if none can. */
async function askAbout(thrown: unknown, { file }: EditorDocument, options: ExportOptions): Promise<ExportOptions> {
  const { code, message } = EarmarkError.from(thrown);
  const cause = explain(
    message
      .replace(/^.*?: (?=its peak)/s, '')
      .replace(`${file.path}: `, '')
      .replace(/; [^;]*\(--\w+\)$/, ''),
  );
  if (code === 'clipping' && options.clip === undefined) {
    const text = `${cause} Lowering the level turns the whole file down by that much.`;
    const answer = await ask(`${file.name} is too loud for its format`, text, ['Clip', 'Lower the level']);
    if (answer === null) throw cancelled();
    return { clip: answer === 'Clip' };
  }
  if (code !== 'damaged' || options.salvage) throw thrown;
  const text = `${cause} Salvaging writes what can be read, and the new file no longer shows that it was damaged.`;
  if ((await ask('The audio is damaged', text, ['Salvage'], { cautious: true })) === null) throw cancelled();
  return { salvage: true };
}

/** Runs a write, and again with the user's answer if it stops at audio that is damaged or would clip. */
export async function askingFirst<T>(
  document: EditorDocument,
  options: ExportOptions,
  write: (options: ExportOptions) => Promise<T>,
): Promise<T> {
  try {
    return await write(options);
  } catch (error) {
    return askingFirst(document, { ...options, ...(await askAbout(error, document, options)) }, write);
  }
}
