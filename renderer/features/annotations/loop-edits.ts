import { setLoop } from '../../../shared/model/edits.ts';
import type { Loop, Metadata } from '../../../shared/model/metadata.ts';
import { setTuning, tuningFor } from '../../../shared/model/notes.ts';
import type { Edge, EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { panes } from '../../services/panes.ts';
import { TaskSlot } from '../../services/tasks.ts';

/** The loop with one end moved, no further than leaves it a frame long and inside the file. */
export function withEdgeAt(loop: Loop, edge: Edge, frame: number, frames: number): Loop {
  return edge === 'start'
    ? { ...loop, start: Math.max(0, Math.min(frame, loop.end - 1)) }
    : { ...loop, end: Math.max(loop.start + 1, Math.min(frame, frames)) };
}

/** Makes an edit. If that gives the file its first root note, as a loop does, the note then becomes the audio's pitch. */
export function editWithRootNote(document: EditorDocument, label: string, metadata: Metadata, mergeKey?: string): void {
  const standIn = document.metadata.instrument ? null : metadata.instrument;
  if (!standIn || !document.hasAudio || !(document.sampleRate > 0))
    return void document.edit(label, metadata, mergeKey);
  const key = mergeKey ?? `first root note ${crypto.randomUUID()}`;
  document.edit(label, metadata, key);
  const { handle, sampleRate } = document;
  new TaskSlot()
    .run(null, (task) => request('findPitch', { document: handle, sampleRate, task }))
    .then((pitch) => {
      const rootNote = typeof pitch === 'number' ? tuningFor(pitch)?.rootNote : undefined;
      if (rootNote === undefined || document.metadata.instrument !== standIn) return;
      const isStillLast = document.metadata === metadata;
      document.edit(isStillLast ? label : 'Use the detected pitch', setTuning(document.metadata, { rootNote }), key);
    })
    // If the file cannot be read, the banner says so.
    .catch(() => {});
}

/** Replaces the current loop. */
export function changeLoop(document: EditorDocument, loop: Loop, mergeKey?: string): void {
  const { metadata, loopIndex, facts } = document;
  const old: Loop | undefined = metadata.loops[loopIndex];
  if (old?.start === loop.start && old.end === loop.end && old.mode === loop.mode) return;
  const changed = setLoop(metadata, loopIndex, loop, facts.loopMarkerIds);
  editWithRootNote(document, old ? 'Change loop' : 'Add loop', changed, mergeKey);
}

export function moveLoopEdge(document: EditorDocument, edge: Edge, frame: number): void {
  const { loop, frames, loopIndex } = document;
  if (loop) changeLoop(document, withEdgeAt(loop, edge, frame, frames), `loop ${loopIndex} ${edge}`);
}

/** Loops the selection, or the whole file. */
export function addLoop(document: EditorDocument): void {
  const range = document.selection ?? { start: 0, end: document.frames };
  document.loopIndex = document.metadata.loops.length;
  changeLoop(document, { ...range, mode: 'forward' });
  document.deselect();
  panes.panel = 'loops';
}

export function removeLoop(document: EditorDocument): void {
  const { metadata, loopIndex } = document;
  document.loopEdge = null;
  document.edit('Delete loop', { ...metadata, loops: metadata.loops.toSpliced(loopIndex, 1) });
}

/** Makes one end of the current loop the thing that keys move. */
export function selectLoopEdge(document: EditorDocument, edge: Edge): void {
  if (!document.loop) return;
  document.deselect();
  document.loopEdge = edge;
  document.cursor = document.clampFrame(document.loop[edge]);
}

export function pickLoopEdge(document: EditorDocument, edge: Edge): void {
  selectLoopEdge(document, edge);
  document.view.reveal(document.cursor);
  panes.panel = 'loops';
}
