import { shallowReactive, watch } from 'vue';
import type { Edited } from '../../../shared/audio/edits/clips.ts';
import { listFrames, type EditList } from '../../../shared/model/edit-list.ts';
import type { Loop } from '../../../shared/model/metadata.ts';
import { frameAfter, frameBefore, moveLoop, type FrameRange } from '../../../shared/model/time-map.ts';
import { timeMapBetween } from '../../document/audio-edits.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { notify, reportProblem } from '../../services/notices.ts';
import { preferences } from '../../services/preferences.ts';
import { listeningTo } from './listening.ts';
import { clearMeters, feedMeters, restMeters } from './meters.ts';
import { onDeviceLost } from './output.ts';
import { Voice } from './voice.ts';

/** What repeats: the selection, the file's current loop, or a loop that is being tried. */
type Repeat = 'selection' | 'loop' | Loop | null;

/** One run of playback. Its frames are those of the audio that is drawn. */
interface Run {
  endFrame: number;
  semitones?: number;
  /** Is played in place of the drawn audio, for this run alone. */
  instead?: Edited;
}

const SECONDS_BEFORE_SEAM = 1;
const SECONDS_AROUND = 2;

function loopIn({ selection, loop, frames }: EditorDocument, repeat: Repeat): Loop | null {
  const selected = selection && { ...selection, mode: 'forward' as const };
  const wanted = repeat === 'loop' ? loop : repeat === 'selection' ? selected : repeat;
  return wanted && wanted.start < Math.min(wanted.end, frames)
    ? { ...wanted, end: Math.min(wanted.end, frames) }
    : null;
}

/** The greatest sample that the file can hold, at which it counts as clipped. */
function ceilingOf({ facts }: EditorDocument): number {
  const { encoding, bitsPerSample } = facts.track.format;
  return encoding.startsWith('float') ? 1 : Math.fround(1 - 2 ** (1 - bitsPerSample));
}

/** The transport. */
class Player {
  readonly #state = shallowReactive({ document: null as EditorDocument | null, repeat: null as Repeat, frame: 0 });
  #voice: Voice | null = null;
  #run: Run = { endFrame: 0 };
  #substitute: Edited | null = null;
  /** What the voice plays, if that is not the drawn audio. */
  #played: Edited | null = null;
  #frameRequest = 0;

  constructor() {
    watch(activeDocument, () => this.pause(), { flush: 'sync' });
    watch(
      () => activeDocument.value?.heard,
      (audio, before) => audio && before && this.#followEdit(before, audio),
    );
    // A loop that is edited or dragged while it plays changes at once.
    watch(
      () => this.#state.document && loopIn(this.#state.document, this.#state.repeat),
      (loop) => {
        const { document, repeat } = this.#state;
        if (!document || !repeat) return;
        if (!loop) this.#state.repeat = null;
        this.#run.endFrame = document.frames;
        this.#voice?.steer(this.#playedLoop(loop), this.#playedFrame(document.frames));
      },
    );
    watch(activeDocument, clearMeters);
    watch(
      () => this.#state.document && listeningTo(this.#state.document),
      (listening) => listening && this.#voice?.mix(listening),
    );
    // Another speed or device needs another output, on which playback goes on from where it is.
    watch(
      [() => activeDocument.value && listeningTo(activeDocument.value).speed, () => preferences.outputDevice?.id],
      () => this.#restart(),
    );
    onDeviceLost((text) => {
      this.pause();
      notify({ tone: 'warning', text });
    });
  }

  get playing(): boolean {
    return this.#state.document !== null;
  }

  get looping(): boolean {
    return this.playing && this.#state.repeat !== null;
  }

  /** The loop that is playing, if it is none of the file's own. */
  get triedLoop(): Loop | null {
    const { repeat } = this.#state;
    return this.playing && typeof repeat === 'object' ? repeat : null;
  }

  /** The playhead as it is drawn, or null when stopped. */
  get frame(): number | null {
    return this.playing ? this.#state.frame : null;
  }

  /** The frame that is being heard, or else the cursor. */
  hereIn(document: EditorDocument): number {
    if (!this.#voice || this.#state.document !== document) return document.cursor;
    const { heardFrame } = this.#voice;
    return this.#played ? frameBefore(this.#played.timeMap, heardFrame) : heardFrame;
  }

  /** Plays `audio` in place of what is drawn, until this is called with null. Playback goes on from where it is. */
  substitute(audio: Edited | null): void {
    if (audio === this.#substitute) return;
    this.#substitute = audio;
    this.#restart();
  }

  /** Plays the selection, or from the cursor; or pauses. */
  toggle(document: EditorDocument): void {
    if (this.playing) return this.pause();
    const { cursor, frames } = document;
    this.playRange(document, document.selection ?? { start: cursor < frames ? cursor : 0, end: frames });
  }

  playRange(document: EditorDocument, { start, end }: FrameRange): void {
    this.#start(document, start, null, { endFrame: end });
  }

  /** Plays from shortly before a range until shortly after it. */
  playAround(document: EditorDocument, { start, end }: FrameRange, instead?: Edited): void {
    const margin = SECONDS_AROUND * document.sampleRate;
    const run = { endFrame: document.clampFrame(end + margin), instead };
    this.#start(document, document.clampFrame(start - margin), null, run);
  }

  /** Plays a range of other audio in place of what is drawn. */
  playInstead(document: EditorDocument, { start, end }: FrameRange, instead: Edited): void {
    this.#start(document, start, null, { endFrame: end, instead });
  }

  toggleLoop(document: EditorDocument): void {
    if (this.looping) return this.stop();
    const repeat = document.selection ? 'selection' : 'loop';
    const loop = loopIn(document, repeat);
    if (loop) this.#start(document, loop.start, repeat);
  }

  /** Repeats a loop, from shortly before its end. */
  playSeam(document: EditorDocument, repeat: 'loop' | Loop): void {
    const loop = loopIn(document, repeat);
    const lead = Math.ceil(SECONDS_BEFORE_SEAM * document.sampleRate);
    if (loop) this.#start(document, Math.max(loop.start, loop.end - lead), repeat);
  }

  /** Plays as a sampler does while a key is held: from the start, at another pitch, and round the current loop. */
  playNote(document: EditorDocument, semitones: number): void {
    this.#start(document, 0, loopIn(document, 'loop') && 'loop', { endFrame: document.frames, semitones });
  }

  /** Moves the cursor, and playback with it. */
  seek(document: EditorDocument, frame: number): void {
    document.cursor = document.clampFrame(frame);
    if (this.#state.document !== document) return;
    const { repeat } = this.#state;
    const keepsLooping = document.cursor < (loopIn(document, repeat)?.end ?? 0);
    this.#start(document, document.cursor, keepsLooping ? repeat : null);
  }

  /** Seeks to a place that may be out of sight, and leaves what was selected behind. */
  jump(document: EditorDocument, frame: number): void {
    document.deselect();
    this.seek(document, frame);
    document.view.reveal(document.cursor);
  }

  /** Stops, with the cursor at the playhead. */
  pause(): void {
    const { document, repeat } = this.#state;
    if (document && !repeat && !document.selection) document.cursor = document.clampFrame(this.hereIn(document));
    this.stop();
  }

  /** Stops, with the cursor where it was. */
  stop(): void {
    const { document } = this.#state;
    if (document && this.#voice) feedMeters(this.#voice.takePeaks(true), ceilingOf(document));
    restMeters();
    this.#voice?.stop();
    this.#voice = null;
    this.#state.document = null;
    cancelAnimationFrame(this.#frameRequest);
  }

  /** An edit is heard at once, and the playhead stays on its sound. An undo that changes the length ends playback. */
  #followEdit(before: EditList, audio: EditList): void {
    const { document, repeat } = this.#state;
    if (!document) return;
    const map = timeMapBetween(before, audio);
    if (this.#run.instead) this.stop();
    else if (listFrames(audio) === listFrames(before)) this.#restart();
    else if (map) {
      const [frame, end] = [this.hereIn(document), this.#run.endFrame].map((each) => frameAfter(map, each));
      // If the selection that was playing is gone, what follows it is played.
      this.#start(document, frame, repeat, { ...this.#run, endFrame: end > frame ? end : map.frames });
    } else this.stop();
  }

  #restart(): void {
    const { document, repeat } = this.#state;
    if (document) this.#start(document, this.hereIn(document), repeat, this.#run);
  }

  #playedFrame(frame: number): number {
    return this.#played ? frameAfter(this.#played.timeMap, frame) : frame;
  }

  #playedLoop(loop: Loop | null): Loop | null {
    if (!loop || !this.#played) return loop;
    const moved = moveLoop(this.#played.timeMap, loop);
    return moved && { ...loop, start: moved.start, end: moved.end };
  }

  #start(document: EditorDocument, frame: number, repeat: Repeat, run: Run = { endFrame: document.frames }): void {
    this.stop();
    this.#run = run;
    this.#played = run.instead ?? this.#substitute;
    const onError = (error: unknown): void => {
      this.pause();
      reportProblem(error);
    };
    const course = {
      frame: this.#playedFrame(frame),
      direction: 1 as const,
      endFrame: this.#playedFrame(run.endFrame),
      loop: this.#playedLoop(loopIn(document, repeat)),
    };
    const choice = listeningTo(document);
    const list = this.#played?.list;
    const read = (startFrame: number, frames: number): Promise<Float32Array> =>
      request('readFrames', { document: document.handle, list, startFrame, frames });
    const { channels } = list ?? document;
    const sound = { channels, sampleRate: document.sampleRate * choice.speed, read, choice };
    this.#voice = new Voice(sound, course, { onEnd: () => this.stop(), onError }, 2 ** ((run.semitones ?? 0) / 12));
    Object.assign(this.#state, { document, repeat, frame });
    if (preferences.follow && !repeat) document.view.reveal(frame);
    this.#track(document);
  }

  #track(document: EditorDocument): void {
    const { view } = document;
    const [before, frame] = [this.#state.frame, this.hereIn(document)];
    // The view turns the page only if it was following: the user may have scrolled away, or be editing a loop.
    const follows = preferences.follow && !this.#state.repeat && !document.dragged;
    if (follows && view.shows(before) && !view.shows(frame)) view.scrollTo(frame);
    this.#state.frame = frame;
    if (this.#voice) feedMeters(this.#voice.takePeaks(), ceilingOf(document));
    this.#frameRequest = requestAnimationFrame(() => this.#track(document));
  }
}

export const player = new Player();
