import { shallowRef, watch } from 'vue';
import { toJson, type OpenFile, type Place } from '../../shared/ipc.ts';
import { request } from '../app/bridge.ts';
import { commitTyping, layout } from '../app/layout.ts';
import { player } from '../playback/player.ts';
import { EditorDocument } from './editor-document.ts';

export const documents = shallowRef<EditorDocument[]>([]);
export const activeDocument = shallowRef<EditorDocument | null>(null);
export const recentFiles = shallowRef<Place[]>([]);

// At once, so that the file is read while its view is built.
watch(
  () => activeDocument.value?.waveform,
  (waveform) => waveform?.whole.start(),
  { flush: 'sync' },
);

export function activate(document: EditorDocument | null): void {
  if (document === activeDocument.value) return;
  commitTyping();
  player.pause();
  Object.assign(layout, { detecting: false, renamingId: null });
  activeDocument.value = document;
}

export function showFile(file: OpenFile): void {
  const known = documents.value.find(({ handle }) => handle === file.handle);
  const document = known ?? EditorDocument.open(file);
  if (!known) documents.value = [...documents.value, document];
  activate(document);
}

export function cycleDocuments(by: -1 | 1): void {
  const index = documents.value.findIndex((document) => document === activeDocument.value);
  activate(documents.value.at((index + by) % documents.value.length) ?? null);
}

/** Closes a tab, and with it any unsaved edits. */
export async function discard(document: EditorDocument): Promise<void> {
  const index = documents.value.indexOf(document);
  documents.value = documents.value.filter((other) => other !== document);
  if (document === activeDocument.value) activate(documents.value[Math.min(index, documents.value.length - 1)] ?? null);
  document.waveform.dispose();
  await request('close', { document: document.handle });
}

/** Reads the file again. Edits that are kept become one step on top of it. */
export async function reload(
  document: EditorDocument,
  {
    keepEdits = false,
    textEncoding = document.file.textEncoding,
  }: { keepEdits?: boolean; textEncoding?: string | null },
): Promise<void> {
  const { metadata, options } = document.draft;
  const file = await request('reload', { document: document.handle, textEncoding: textEncoding ?? undefined });
  const sameTrack = toJson(file.facts.track.format) === toJson(document.facts.track.format);
  player.pause();
  document.rebase(file, null);
  document.warningsDismissed = false;
  if (keepEdits) document.change('Kept edits', { metadata, options: sameTrack ? options : {} });
}
