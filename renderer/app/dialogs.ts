import { shallowRef } from 'vue';
import type { Reply } from '../../shared/ipc.ts';
import type { EditorDocument } from '../document/editor-document.ts';

export type ExportPurpose = 'save' | 'saveAs' | 'copy' | 'slices' | 'repair';

type Dialog =
  | { name: 'export'; document: EditorDocument; purpose: ExportPurpose; onClosed?: () => void }
  | { name: 'exportList'; document: EditorDocument }
  | { name: 'chunks'; file: NonNullable<Reply<'inspectFile'>> }
  | { name: 'batch' | 'folderLists' | 'shortcuts' };

export interface Question {
  title: string;
  text: string;
  /** The last is the default. There is always a way to cancel besides. */
  answers: readonly string[];
  reply: (answer: string | null) => void;
}

export const dialog = shallowRef<Dialog | null>(null);
export const question = shallowRef<Question | null>(null);

/** Null if the user cancels. */
export function ask<const Answer extends string>(
  title: string,
  text: string,
  answers: Answer[],
): Promise<Answer | null> {
  question.value?.reply(null);
  return new Promise((resolve) => {
    const reply = (answer: string | null): void => {
      question.value = null;
      resolve(answer as Answer | null);
    };
    question.value = { title, text, answers, reply };
  });
}

export function closeDialog(): void {
  const closed = dialog.value;
  dialog.value = null;
  if (closed?.name === 'export') closed.onClosed?.();
}
