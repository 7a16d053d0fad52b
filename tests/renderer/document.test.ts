// The editor's document, with a stand-in for the main process and no window.
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { activeDocument, discard, documents, showFile } from '../../renderer/document/documents.ts';
import { EditorDocument } from '../../renderer/document/editor-document.ts';
import { notices } from '../../renderer/services/notices.ts';
import { addMarkers, setTag } from '../../shared/model/edits.ts';
import { emptyMetadata } from '../../shared/model/metadata.ts';

let stored;

beforeEach(() => {
  stored = undefined;
  notices.value = [];
  const request = async (name, input) => {
    if (name === 'keepDraft') stored = input.draft;
    return { value: undefined };
  };
  vi.stubGlobal('window', { earmark: { request } });
  vi.stubGlobal('requestAnimationFrame', () => {});
});

function fileOf({
  metadata = emptyMetadata(),
  frames = 48_000,
  sampleRate = 48_000,
  recovered = null,
  handle = 1,
  source = frames + sampleRate,
} = {}) {
  const format = { encoding: 'pcm16', channels: 1, sampleRate, bitsPerSample: 16, littleEndian: true };
  const facts = {
    container: 'wav',
    decodable: false,
    track: { format, frames },
    loopMarkerIds: [],
    vendorChunks: [],
    warnings: [],
    metadata: JSON.stringify(metadata),
  };
  return { handle, path: '/takes/a.wav', name: 'a.wav', source, facts, recovered, lostSources: [] };
}

const mark = (document, position) => document.edit('Add marker', addMarkers(document.metadata, [{ position }]));
const positions = (document) => document.metadata.markers.map(({ position }) => position);

describe('the saved state', () => {
  test('is left by an edit and reached again by undoing it, and the stored edits follow', () => {
    const document = EditorDocument.open(fileOf());
    mark(document, 100);
    expect([document.dirty, JSON.parse(stored).metadata.markers.length]).toEqual([true, 1]);
    document.undo();
    expect([document.dirty, stored]).toEqual([false, null]);
    document.redo();
    expect([document.dirty, positions(document)]).toEqual([true, [100]]);
  });

  test('moves to the step that was saved, and undo reaches back past it', () => {
    const document = EditorDocument.open(fileOf());
    mark(document, 100);
    document.takeSavedFile(fileOf({ metadata: document.metadata }), document.draft);
    expect(document.dirty).toBe(false);
    document.undo();
    expect([document.dirty, positions(document)]).toEqual([true, []]);
    document.redo();
    expect(document.dirty).toBe(false);
  });

  test('leaves an edit made during the save unsaved', () => {
    const document = EditorDocument.open(fileOf());
    mark(document, 100);
    const sent = document.draft;
    mark(document, 200);
    document.takeSavedFile(fileOf({ metadata: sent.metadata }), sent);
    expect([document.dirty, positions(document)]).toEqual([true, [100, 200]]);
    expect(JSON.parse(stored).metadata.markers).toHaveLength(2);
  });
});

test('an undo deselects the markers that it removes', () => {
  const document = EditorDocument.open(fileOf());
  mark(document, 100);
  mark(document, 200);
  document.selectMarkers([1, 2]);
  document.undo();
  expect([[...document.selectedIds], document.currentId]).toEqual([[1], 1]);
});

describe('recovery', () => {
  test('brings the stored edits back as one step', () => {
    const before = EditorDocument.open(fileOf());
    mark(before, 100);
    before.edit('Edit title', setTag(before.metadata, 'title', 'Dawn'));
    const after = EditorDocument.open(fileOf({ recovered: { draft: stored, change: null, sources: [] } }));
    expect([after.recovery, after.metadata]).toEqual(['restored', before.metadata]);
    after.undo();
    expect([after.recovery, after.dirty, stored]).toEqual(['none', false, null]);
  });
});

test('closing a tab shows its neighbour', async () => {
  for (const handle of [1, 2, 3, 2]) showFile(fileOf({ handle }));
  expect(documents.value).toHaveLength(3);
  await discard(activeDocument.value);
  expect(activeDocument.value.handle).toBe(3);
});
