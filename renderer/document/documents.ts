import { shallowRef, watch } from 'vue';
import type { AudioCopy } from '../../shared/audio/edits/copies.ts';
import type { TabFile, Place } from '../../shared/ipc.ts';
import { listSources } from '../../shared/model/edit-list.ts';
import { request } from '../services/bridge.ts';
import { commitTyping } from '../services/focus.ts';
import { panes } from '../services/panes.ts';
import { EditorDocument } from './editor-document.ts';
import { forgetSourcesExcept, isKnown } from './sources.ts';

export const documents = shallowRef<EditorDocument[]>([]);
export const activeDocument = shallowRef<EditorDocument | null>(null);
export const recentFiles = shallowRef<Place[]>([]);
/** The audio that was last cut or copied. It belongs to the window: the system's clipboard is left to text. */
export const clipboard = shallowRef<AudioCopy | null>(null);

function sourcesInUse(): { history: number[]; clipboard: number[] } {
  const history = documents.value.flatMap(({ sources }) => sources);
  return { history: [...new Set(history)], clipboard: clipboard.value ? listSources(clipboard.value.list) : [] };
}

watch(
  () => JSON.stringify(sourcesInUse()),
  () => {
    const used = sourcesInUse();
    forgetSourcesExcept([...used.history, ...used.clipboard]);
    void request('useSources', used);
  },
  // A closed tab's components ask about its source until they are gone.
  { flush: 'post' },
);

watch(
  () => !clipboard.value || listSources(clipboard.value.list).every(isKnown),
  (isWhole) => isWhole || (clipboard.value = null),
);

// A synchronous watcher, so that the peaks are being read while Vue builds the file's view.
watch(
  () => activeDocument.value?.waveform,
  (waveform) => waveform?.whole.start(),
  { flush: 'sync' },
);

export function activate(document: EditorDocument | null): void {
  if (document === activeDocument.value) return;
  commitTyping();
  Object.assign(panes, { bar: null, renamingId: null });
  activeDocument.value = document;
}

export function showFile(file: TabFile): void {
  const known = documents.value.find(({ handle }) => handle === file.handle);
  const document = known ?? EditorDocument.open(file);
  if (!known) documents.value = [...documents.value, document];
  activate(document);
}

/** Closes a tab, and with it any unsaved edits. */
export async function discard(document: EditorDocument): Promise<void> {
  const index = documents.value.indexOf(document);
  documents.value = documents.value.filter((other) => other !== document);
  if (document === activeDocument.value) activate(documents.value[Math.min(index, documents.value.length - 1)] ?? null);
  document.close();
  await request('close', { document: document.handle });
}
