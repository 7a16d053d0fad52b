import { EarmarkError } from '../../../shared/errors.ts';
import { checkCoverSize, setCover } from '../../../shared/model/cover.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { explain, notify, say } from '../../services/notices.ts';

export const isImage = ({ type }: File): boolean => type.startsWith('image/');

export async function takeCover(document: EditorDocument, image: File): Promise<void> {
  try {
    checkCoverSize(image.size);
    const bytes = new Uint8Array(await image.arrayBuffer());
    document.edit('Set cover', setCover(document.metadata, bytes));
    say(`${image.name} is now the cover`);
  } catch (problem) {
    notify({ tone: 'error', text: explain(EarmarkError.from(problem, image.name)) });
  }
}
