import { shallowReactive, watch } from 'vue';
import { EarmarkError } from '../../../shared/errors.ts';
import type { TakePlace } from '../../../shared/ipc/recording.ts';
import { discard, documents } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { explain, notify, reportProblem, say } from '../../services/notices.ts';
import { preferences } from '../../services/preferences.ts';
import { plural } from '../../ui/format.ts';
import { player } from '../playback/player.ts';
import type { Format } from './block.ts';
import { Capture, type TakeReport } from './capture.ts';
import { Outline } from './outline.ts';
import { isEmptyTab, openTabFor, placeTake } from './placing.ts';

const LEAD_IN_SECONDS = 3;

type Phase = 'idle' | 'opening' | 'leading in' | 'waiting' | 'recording' | 'paused' | 'ending';

/** One use of the recorder, from the key that starts it. */
interface Run {
  target: { document: number; place: TakePlace } | null;
  /** The thread has been told to start. */
  isStarted?: boolean;
  /** From the first block on. `tab` is the new one that a take with no target gets. */
  begun?: { id: Promise<number | null>; tab: Promise<EditorDocument | null> | null };
  onStopped?: (dropouts: number) => void;
  failure?: unknown;
  ended?: Promise<void>;
}

function placeIn({ selection, cursor, chosenChannels, frames }: EditorDocument, punchesIn: boolean): TakePlace {
  const { start, end } = selection ?? { start: cursor, end: cursor };
  return { start, end, overwrites: punchesIn && !selection, channels: chosenChannels, frames };
}

/** Plays the seconds before a frame. */
function leadIn(document: EditorDocument, end: number): Promise<void> {
  player.playRange(document, { start: document.clampFrame(end - LEAD_IN_SECONDS * document.sampleRate), end });
  return new Promise((resolve) => {
    watch(
      () => player.playing,
      () => resolve(),
      { once: true },
    );
  });
}

class Recorder {
  readonly state = shallowReactive({
    phase: 'idle' as Phase,
    /** The user has opened the bar, so the input stays open between takes. */
    isListening: false,
    document: null as EditorDocument | null,
    outline: null as Outline | null,
  });
  readonly capture = new Capture((report) => this.#receive(report));
  #run: Run | null = null;
  #rollingPhase: 'waiting' | 'recording' = 'recording';

  constructor() {
    watch([() => preferences.inputDevice, () => preferences.inputChannels], () => {
      if (!this.state.isListening || this.isBusy) return;
      this.capture.close();
      this.capture.open().catch(reportProblem);
    });
  }

  get isBusy(): boolean {
    return this.state.phase !== 'idle';
  }

  get isTaking(): boolean {
    return ['waiting', 'recording', 'paused'].includes(this.state.phase);
  }

  async listen(isListening: boolean): Promise<void> {
    this.state.isListening = isListening;
    if (isListening) await this.capture.open();
    else if (!this.isBusy) this.capture.close();
  }

  /** Records into a document, or with null into a new tab. */
  async start(document: EditorDocument | null, { punchesIn = false } = {}): Promise<void> {
    if (this.isBusy) return;
    player.pause();
    const target = document && { document: document.handle, place: placeIn(document, punchesIn) };
    const run: Run = (this.#run = { target });
    Object.assign(this.state, { phase: 'opening', document });
    try {
      await this.capture.open();
    } catch (error) {
      // The bar is where another input is chosen.
      this.state.isListening ||= preferences.inputDevice !== null;
      return this.#fail(run, error);
    }
    if (!run.ended && punchesIn && document && target && target.place.start > 0) {
      this.state.phase = 'leading in';
      await leadIn(document, target.place.start);
    }
    if (run.ended) return;
    this.capture.clearMeters();
    run.isStarted = true;
    // A punch-in that waited for a level would lose its timing.
    const startLevel = preferences.startsOnLevel && !punchesIn ? preferences.startLevel : null;
    this.state.phase = this.#rollingPhase = startLevel === null ? 'recording' : 'waiting';
    this.capture.tell({ is: 'start', startLevel });
  }

  togglePause(): void {
    const resumes = this.state.phase === 'paused';
    this.state.phase = resumes ? this.#rollingPhase : 'paused';
    this.capture.tell({ is: resumes ? 'resume' : 'pause' });
  }

  /** Resolves once the take is in its tab. */
  async stop(): Promise<void> {
    const run = this.#run;
    if (run) await (run.ended ??= this.#end(run));
  }

  #receive(report: TakeReport): void {
    const { state } = this;
    const run = this.#run;
    if (report.is === 'failed') this.#fail(run, EarmarkError.fromJSON(report.error));
    else if (report.is === 'stopped') run?.onStopped?.(report.dropouts);
    else if (report.is === 'begun' && run) this.#begin(run, report.format);
    else if (report.is === 'part' && state.outline) {
      state.outline.push(report.part.samples);
      state.outline.markers = report.part.markers ?? state.outline.markers;
      this.#rollingPhase = report.isWaiting ? 'waiting' : 'recording';
      if (this.isTaking && state.phase !== 'paused') state.phase = this.#rollingPhase;
    }
  }

  #begin(run: Run, format: Format): void {
    const fail = (error: unknown): null => (this.#fail(run, error), null);
    const id = request('startTake', { ...format, target: run.target }).then(
      (take) => (this.capture.deliverTo(take), take),
      (error: unknown) => {
        this.capture.tell({ is: 'abandon' });
        return fail(error);
      },
    );
    const tab = run.target ? null : openTabFor(format, Date.now()).then((tab) => (this.state.document = tab), fail);
    run.begun = { id, tab };
    this.state.outline = shallowReactive(new Outline(format));
  }

  #fail(run: Run | null, error: unknown): void {
    if (!run) return reportProblem(error);
    run.failure ??= error;
    if (run === this.#run) this.stop().catch(reportProblem);
  }

  async #end(run: Run): Promise<void> {
    if (this.state.phase === 'leading in') player.stop();
    this.state.phase = 'ending';
    const dropouts = await new Promise<number>((resolve) => {
      if (!run.isStarted) return resolve(0);
      run.onStopped = resolve;
      this.capture.tell({ is: 'stop' });
    });
    if (!this.state.isListening) this.capture.close();
    try {
      this.#report(run, await this.#keep(run), dropouts);
    } finally {
      this.#run = null;
      Object.assign(this.state, { phase: 'idle', document: null, outline: null });
    }
  }

  /** Tells whether there was any audio to keep. */
  async #keep({ begun }: Run): Promise<boolean> {
    if (!begun) return false;
    const [id, tab] = [await begun.id, await begun.tab];
    const ended = id === null ? null : await request('endTake', { take: id });
    if (ended) await placeTake(ended, tab);
    else if (tab && documents.value.includes(tab) && isEmptyTab(tab)) await discard(tab);
    return ended !== null;
  }

  #report({ failure }: Run, isKept: boolean, dropouts: number): void {
    if (failure) {
      const outcome = isKept ? 'The recording has stopped, and is kept.' : 'Nothing was recorded.';
      notify({ tone: 'error', text: `${outcome} ${explain(failure)}` });
    } else if (!isKept) say('Nothing was recorded');
    if (!isKept) return;
    if (dropouts > 0)
      notify({ tone: 'warning', text: `The input had ${plural(dropouts, 'dropout')}. Markers show where.` });
    if (this.capture.hasClipped)
      notify({ tone: 'warning', text: 'The input clipped. Turn its gain down for the next take.' });
  }
}

export const recorder = new Recorder();
