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
import type { Block } from './block.ts';
import { Monitor } from './monitor.ts';
import { isEmptyTab, openTabFor, placeTake } from './placing.ts';
import { Take } from './take.ts';

const LEAD_IN_SECONDS = 3;

type Phase = 'idle' | 'opening' | 'leading in' | 'waiting' | 'recording' | 'paused' | 'ending';

/** One use of the recorder, from the key that starts it. */
interface Run {
  target: { document: number; place: TakePlace } | null;
  /** Whether blocks go into the take. It changes in step with them, where the phase changes at once. */
  isRolling: boolean;
  /** From the first block on. `tab` is the new one that a take with no target gets. */
  started?: { take: Take; id: Promise<number>; tab: Promise<EditorDocument | null> | null };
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
    take: null as Take | null,
  });
  readonly monitor = new Monitor(
    (block) => this.#takeBlock(block),
    (reason) => this.#fail(this.#run, new EarmarkError('io', reason)),
  );
  #run: Run | null = null;

  constructor() {
    watch([() => preferences.inputDevice, () => preferences.inputChannels], () => {
      if (!this.state.isListening || this.isBusy) return;
      this.monitor.close();
      this.monitor.open().catch(reportProblem);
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
    if (isListening) await this.monitor.open();
    else if (!this.isBusy) this.monitor.close();
  }

  /** Records into a document, or with null into a new tab. */
  async start(document: EditorDocument | null, { punchesIn = false } = {}): Promise<void> {
    if (this.isBusy) return;
    player.pause();
    const target = document && { document: document.handle, place: placeIn(document, punchesIn) };
    const run: Run = (this.#run = { target, isRolling: false });
    Object.assign(this.state, { phase: 'opening', document });
    try {
      await this.monitor.open();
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
    this.monitor.clearMeters();
    this.state.phase = 'recording';
    run.isRolling = true;
  }

  togglePause(): void {
    const [run, resumes] = [this.#run, this.state.phase === 'paused'];
    if (!run || !this.isTaking) return;
    this.state.phase = resumes ? 'recording' : 'paused';
    this.monitor.whenCaughtUp(() => {
      run.isRolling = resumes;
      run.started?.take.rest();
    });
  }

  mark(): void {
    const run = this.#run;
    if (this.isTaking) this.monitor.whenCaughtUp(() => run?.started?.take.mark('Marker'));
  }

  /** Resolves once the take is in its tab. */
  async stop(): Promise<void> {
    const run = this.#run;
    if (run) await (run.ended ??= this.#end(run));
  }

  #takeBlock(block: Block): void {
    const run = this.#run;
    if (!run?.isRolling) return;
    const { take } = (run.started ??= this.#begin(run, block));
    if (block.sampleRate !== take.format.sampleRate || block.channels !== take.format.channels)
      return this.#fail(run, new EarmarkError('io', 'the input has changed its rate or its channels'));
    take.push(block);
    if (this.isTaking && this.state.phase !== 'paused') this.state.phase = take.isWaiting ? 'waiting' : 'recording';
  }

  #begin(run: Run, { channels, sampleRate }: Block): NonNullable<Run['started']> {
    const [{ target }, format] = [run, { channels: channels as 1 | 2, sampleRate }];
    const fail = (error: unknown): void => this.#fail(run, error);
    const id = request('startTake', { ...format, target });
    // A punch-in that waited for a level would lose its timing.
    const startLevel = preferences.startsOnLevel && !target?.place.overwrites ? preferences.startLevel : null;
    const take = new Take(format, startLevel, (part) => {
      id.then((take) => request('appendToTake', { take, ...part })).catch(fail);
    });
    const tab = target ? null : openTabFor(format, take.time);
    id.catch(fail);
    tab?.then((document) => (this.state.document = document), fail);
    this.state.take = take;
    return { take, id, tab };
  }

  #fail(run: Run | null, error: unknown): void {
    if (!run) return reportProblem(error);
    run.failure ??= error;
    run.isRolling = false;
    if (run === this.#run) this.stop().catch(reportProblem);
  }

  async #end(run: Run): Promise<void> {
    if (this.state.phase === 'leading in') player.stop();
    this.state.phase = 'ending';
    await new Promise<void>((resolve) => this.monitor.whenCaughtUp(resolve));
    run.isRolling = false;
    if (!this.state.isListening) this.monitor.close();
    try {
      this.#report(run, await this.#keep(run));
    } finally {
      this.#run = null;
      Object.assign(this.state, { phase: 'idle', document: null, take: null });
      if (!this.state.isListening) this.monitor.close();
    }
  }

  /** Tells whether there was any audio to keep. */
  async #keep({ started }: Run): Promise<boolean> {
    if (!started) return false;
    started.take.rest();
    const [id, tab] = [await started.id.catch(() => null), await started.tab?.catch(() => null)];
    const ended = id === null ? null : await request('endTake', { take: id });
    if (ended) await placeTake(ended, tab);
    else if (tab && documents.value.includes(tab) && isEmptyTab(tab)) await discard(tab);
    return ended !== null;
  }

  #report({ failure, started }: Run, isKept: boolean): void {
    if (failure) {
      const outcome = isKept ? 'The recording has stopped, and is kept.' : 'Nothing was recorded.';
      notify({ tone: 'error', text: `${outcome} ${explain(failure)}` });
    } else if (!isKept) say('Nothing was recorded');
    if (!isKept) return;
    const dropouts = started?.take.dropouts ?? 0;
    if (dropouts > 0)
      notify({ tone: 'warning', text: `The input had ${plural(dropouts, 'dropout')}. Markers show where.` });
    if (this.monitor.hasClipped)
      notify({ tone: 'warning', text: 'The input clipped. Turn its gain down for the next take.' });
  }
}

export const recorder = new Recorder();
