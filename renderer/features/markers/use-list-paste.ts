import { useEventListener } from '@vueuse/core';
import { clipboard } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { runAction } from '../../services/actions.ts';
import { ask } from '../../services/dialogs.ts';
import { actionForKey } from '../../services/keys.ts';
import { reportProblem } from '../../services/notices.ts';
import { pasteList } from '../marker-lists/marker-lists.ts';

/** Copied audio is kept apart from the system's text, so neither is known to be the newer. */
async function pasteEither(doc: EditorDocument, text: string): Promise<void> {
  const mayBeList = text.includes('\n');
  const answer = mayBeList
    ? await ask('Paste', 'Both audio and text are copied.', ['The audio', 'The list'])
    : 'The audio';
  if (answer === 'The list') await pasteList(doc, text);
  else if (answer) runAction('paste');
}

/** Takes a list that is pasted while the marker table has the focus. */
export function useListPaste(doc: EditorDocument): void {
  const isOnTable = (): boolean => document.activeElement?.matches('[data-focus="markers"]') ?? false;
  let isByKey = false;
  // The page may read the clipboard only in the system's own event, which the table of actions would prevent.
  useEventListener(document, 'keydown', (event) => {
    isByKey = isOnTable() && actionForKey(event) === 'paste';
    if (isByKey) event.stopPropagation();
  });
  useEventListener(document, 'paste', (event) => {
    if (!isOnTable()) return;
    event.preventDefault();
    const text = event.clipboardData?.getData('text/plain').trim() ?? '';
    // The menu pastes copied audio by itself.
    if (clipboard.value && isByKey) pasteEither(doc, text).catch(reportProblem);
    else if (!clipboard.value && text) pasteList(doc, text).catch(reportProblem);
    isByKey = false;
  });
}
