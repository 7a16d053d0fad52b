import { inject, type InjectionKey } from 'vue';
import type { EditorDocument } from './editor-document.ts';

export const DOCUMENT: InjectionKey<EditorDocument> = Symbol('document');

/** The document of the editor that this component is in. Each tab gets its own components. */
export function useDocument(): EditorDocument {
  const document = inject(DOCUMENT);
  if (!document) throw new Error('this component belongs inside a DocumentEditor');
  return document;
}
