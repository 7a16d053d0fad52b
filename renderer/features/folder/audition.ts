// Plays the files of a folder's tab. Once it has begun, each row that the user moves to is played, until it is stopped.
import { shallowReactive, watch } from 'vue';
import { request } from '../../services/bridge.ts';
import { reportProblem, say } from '../../services/notices.ts';
import { preferences } from '../../services/preferences.ts';
import { ALL_CHANNELS } from '../playback/mix.ts';
import { Voice } from '../playback/voice.ts';
import type { FolderTab } from './folder-tab.ts';
import { activeFolder } from './folders.ts';
import { shownContent, shownName, type FolderRow } from './rows.ts';

function canPlay(row: FolderRow | undefined): boolean {
  const content = row && shownContent(row);
  return Boolean(content?.decodable && content.frames > 0 && content.sampleRate > 0);
}

/** A row's audio, with the unsaved edits of its tab. */
export function readRow(
  folder: FolderTab,
  { tab, stored }: FolderRow,
  startFrame: number,
  frames: number,
): Promise<Float32Array> {
  const { file, stamp } = stored;
  return tab
    ? request('readFrames', { document: tab.handle, startFrame, frames })
    : request('readRowFrames', { folder: folder.handle, file, stamp: stamp ?? '', startFrame, frames });
}

class Audition {
  readonly state = shallowReactive({
    /** Whether moving to a row plays it. */
    isOn: false,
    looping: false,
    /** The row that sounds, and how far it has come, from 0 to 1. */
    id: null as number | null,
    part: 0,
  });
  #voice: Voice | null = null;
  #frameRequest = 0;

  constructor() {
    // A save changes the file that is being read.
    watch([activeFolder, () => activeFolder.value?.state.saving], () => this.stop(), { flush: 'sync' });
    watch(
      () => activeFolder.value?.selection.currentId,
      () => this.state.isOn && activeFolder.value && this.#play(activeFolder.value),
    );
  }

  toggle(folder: FolderTab, looping = false): void {
    if (this.state.id !== null && (!looping || this.state.looping)) return this.stop();
    Object.assign(this.state, { isOn: true, looping });
    this.#play(folder);
  }

  stop(): void {
    Object.assign(this.state, { isOn: false, looping: false });
    this.#silence();
  }

  #silence(): void {
    this.#voice?.stop();
    this.#voice = this.state.id = null;
    cancelAnimationFrame(this.#frameRequest);
  }

  #play(folder: FolderTab): void {
    this.#silence();
    const row = folder.current;
    const content = row && shownContent(row);
    if (!row || !content || !canPlay(row)) return row && say(`${shownName(row)} has no audio to play`);
    const { channels, sampleRate, frames, metadata } = content;
    const read = (startFrame: number, frames: number): Promise<Float32Array> =>
      readRow(folder, row, startFrame, frames);
    const loop = (this.state.looping && metadata.loops.slice(0, 1).find(({ end }) => end <= frames)) || null;
    const onError = (error: unknown): void => {
      this.stop();
      reportProblem(error);
      void folder.reread([row.stored.file]);
    };
    const voice = new Voice(
      { channels, sampleRate, choice: ALL_CHANNELS, read },
      { frame: 0, direction: 1, endFrame: frames, loop },
      { onEnd: () => this.#goOn(folder), onError },
    );
    this.#voice = voice;
    this.state.id = row.id;
    const track = (): void => {
      this.state.part = voice.heardFrame / frames;
      this.#frameRequest = requestAnimationFrame(track);
    };
    track();
  }

  #goOn({ view, rows, selection }: FolderTab): void {
    const below = view.order.slice(view.order.indexOf(this.state.id ?? 0) + 1);
    const next = preferences.playOn ? below.find((id) => canPlay(rows.get(id))) : undefined;
    this.#silence();
    if (next !== undefined) selection.goTo(next);
  }
}

export const audition = new Audition();
