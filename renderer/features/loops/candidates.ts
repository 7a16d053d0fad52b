// The search for loops, and hearing and taking what it finds.
import { shallowReactive } from 'vue';
import type { EditList } from '../../../shared/model/edit-list.ts';
import type { LoopCandidate, LoopSearchResult } from '../../../shared/model/seam.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { focusOn } from '../../services/focus.ts';
import { isCancellation, say } from '../../services/notices.ts';
import { panes } from '../../services/panes.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { changeLoop } from '../annotations/loop-edits.ts';
import { player } from '../playback/player.ts';
import { endPreview } from './crossfade.ts';

interface Search {
  /** The audio that was searched. The result says nothing of any other. */
  audio: EditList;
  result: LoopSearchResult | null;
}

export const searchSettings = shallowReactive({ minLength: '0.25s' });
export const searchSlot = new TaskSlot();
const searches = shallowReactive(new WeakMap<EditorDocument, Search>());

/** The search that is running or done, unless the audio has been edited since. */
export function searchOf(document: EditorDocument): Search | null {
  const search = searches.get(document);
  return search?.audio === document.audio ? search : null;
}

export async function findLoops(document: EditorDocument): Promise<void> {
  endPreview();
  const { handle, audio, sampleRate } = document;
  const minLength = parsePosition(searchSettings.minLength, sampleRate);
  const search = shallowReactive<Search>({ audio, result: null });
  searches.set(document, search);
  panes.panel = 'loops';
  void focusOn('loop-candidates');
  try {
    const work = (task: number): Promise<LoopSearchResult> =>
      request('searchLoops', { document: handle, sampleRate, task, minLength });
    search.result = (await searchSlot.run('Finding loops', work, document)) ?? null;
  } catch (error) {
    if (!isCancellation(error)) throw error;
  } finally {
    if (!search.result && searches.get(document) === search) searches.delete(document);
  }
}

export function closeSearch(document: EditorDocument): void {
  if (!searchOf(document)?.result) searchSlot.cancel();
  if (player.triedLoop) player.stop();
  searches.delete(document);
  void focusOn('waveform');
}

export const isHeard = ({ start, end }: LoopCandidate): boolean =>
  player.triedLoop?.start === start && player.triedLoop.end === end;

/** Plays a candidate round and round, or stops it. */
export function hearCandidate(document: EditorDocument, candidate: LoopCandidate): void {
  if (isHeard(candidate)) return player.stop();
  endPreview();
  player.playSeam(document, { start: candidate.start, end: candidate.end, mode: 'forward' });
}

/** Makes a candidate the current loop, or the first. */
export function takeCandidate(document: EditorDocument, { start, end }: LoopCandidate): void {
  changeLoop(document, { ...document.loop, start, end, mode: 'forward' });
  say(`Loop ${document.loopIndex + 1} is now ${start}..${end}`);
}
