import { shallowReactive } from 'vue';
import type { Span } from '../../shared/audio/edits/clips.ts';
import { EarmarkError } from '../../shared/errors.ts';
import {
  type PackedDraft,
  type DiskState,
  type Draft,
  type FileFacts,
  type Json,
  type RecoveredEdits,
  type TabFile,
} from '../../shared/ipc.ts';
import type { EditList } from '../../shared/model/edit-list.ts';
import type { ExportOptions } from '../../shared/model/export.ts';
import type { Band, Loop, Marker, Metadata } from '../../shared/model/metadata.ts';
import { packList } from '../../shared/model/packed-list.ts';
import type { Step } from '../../shared/model/step.ts';
import type { FrameRange } from '../../shared/model/time-map.ts';
import { request } from '../services/bridge.ts';
import { notify, say } from '../services/notices.ts';
import { afterPaint } from '../ui/canvas.ts';
import { plural } from '../ui/format.ts';
import {
  draftAsSaved,
  statingCover,
  draftToJson,
  factsOf,
  haveSameContent,
  neededBesides,
  savedDraft,
} from './drafts.ts';
import { recoveredSteps } from './fit-draft.ts';
import { History } from './history.ts';
import { markerById } from './marker-index.ts';
import { WaveformData } from './peaks/waveform-data.ts';
import { canRead, learnFile, sourceOf, sourcesOf } from './sources.ts';
import { Viewport } from './viewport.ts';
import { WrittenFile } from './written-file.ts';

export type { FrameRange };
export type Edge = keyof FrameRange;

/** Where the user was when they edited the audio, so that an undo can take them back there, and the step that it was. */
type EditPlace = Pick<EditorDocument, 'cursor' | 'selection'> & { step?: Step };

/** Sending a draft with more markers than this takes a good part of a frame. */
const MANY_MARKERS = 2000;

/** An open file: its edits, and what the user is looking at. Its properties are reactive; their values are immutable. */
export class EditorDocument {
  readonly handle: number;
  readonly history: History<Draft, EditPlace>;
  readonly view = new Viewport(0);
  file: TabFile;
  /** The draft that the file on disk holds. */
  saved: Draft;
  /** The audio that is played, drawn and analysed: the draft's, unless another is being auditioned. */
  heard!: EditList;
  waveform!: WaveformData;
  diskState: DiskState = 'same';
  saving = false;
  /** During a save that cannot keep the old file, the draft being written. Only its metadata may change meanwhile. */
  savingForGood: Draft | null = null;
  recovery: 'none' | 'restored' | 'stale' = 'none';
  /** Sentences on what could not be brought back as it was. */
  recoveryProblems: string[] = [];
  warningsDismissed = false;

  cursor = 0;
  selection: FrameRange | null = null;
  /** The channels that edits work on, from 0 and in order. Null means all. */
  chosenChannels: number[] | null = null;
  selectedIds: ReadonlySet<number> = new Set();
  /** Of the audio and the markers that are selected, Delete removes those that were selected last. */
  selectedLast: 'audio' | 'markers' = 'markers';
  /** The selected marker that was chosen last. */
  currentId: number | null = null;
  loopIndex = 0;
  /** The end of the current loop that keys move. */
  loopEdge: Edge | null = null;
  /** What a drag has changed so far. It becomes an edit when the drag ends. */
  dragged: { markers?: ReadonlyMap<number, Marker>; loop?: Loop } | null = null;
  /** Markers that detection would add. */
  proposed: Marker[] = [];

  /** The frame last given to "Start selection here". It outlives the selection, which a jump to the wanted end clears. */
  private selectionStart = 0;
  /** The band counts only while this very selection stands, so that selecting anew ends it. */
  private box: { selection: FrameRange | null; band: Band } | null = null;
  private closed = false;
  /** How the file on disk was made, if that was here. */
  private written: WrittenFile | null = null;
  private announced: EditList | null = null;

  static open(file: TabFile): EditorDocument {
    return shallowReactive(new EditorDocument(file));
  }

  private constructor(file: TabFile) {
    learnFile(file);
    this.handle = file.handle;
    this.file = file;
    this.saved = savedDraft(file);
    this.history = new History(this.saved, ({ base, audio }) => this.announce(base, audio ?? sourceOf(base).list));
    if (file.recovered) this.recover(file.recovered);
    this.show(this.audio);
  }

  /** Those of the draft's base, with the length and the channels of the edited audio. */
  get facts(): FileFacts {
    return factsOf(this.draft);
  }
  /** The edited audio. It is another object after each edit of the audio, and only then. */
  get audio(): EditList {
    return this.draft.audio ?? sourceOf(this.draft.base).list;
  }
  get frames(): number {
    return this.facts.track.frames;
  }
  get channels(): number {
    return this.audio.channels;
  }
  /** The rate by which the frames are timed and played. It may be 0. */
  get sampleRate(): number {
    return this.options.setRate ?? this.audio.sampleRate;
  }
  /** What an edit works on: the selection or else the whole, on the chosen channels. */
  get span(): Span {
    const { start, end } = this.selection ?? { start: 0, end: this.frames };
    return { start, end, channels: this.chosenChannels ?? undefined };
  }
  /** The selection's frequencies, if it is a box on the spectrogram. */
  get selectedBand(): Band | undefined {
    return this.selection && this.box?.selection === this.selection ? this.box.band : undefined;
  }
  get hasAudio(): boolean {
    return this.facts.decodable && this.frames > 0;
  }
  get draft(): Draft {
    return this.history.state;
  }
  get metadata(): Metadata {
    return this.draft.metadata;
  }
  get options(): ExportOptions {
    return this.draft.options;
  }
  /** Those that any step reads, or may come to read. */
  get sources(): number[] {
    const drafts = [...this.history.states, ...(this.written ? [this.written.draft] : [])];
    return [this.file.source, ...drafts.flatMap(sourcesOf)];
  }
  get dirty(): boolean {
    return this.metadata !== this.saved.metadata || this.changesMoreThanMetadata;
  }
  get changesMoreThanMetadata(): boolean {
    const { base, audio, removedChunks, options } = this.draft;
    return base !== this.file.source || audio !== null || removedChunks.length > 0 || Object.keys(options).length > 0;
  }
  /** The current loop, as far as it has been dragged. */
  get loop(): Loop | null {
    return this.dragged?.loop ?? this.metadata.loops[this.loopIndex] ?? null;
  }
  get currentMarker(): Marker | null {
    return this.currentId === null ? null : this.marker(this.currentId);
  }

  marker(id: number): Marker | null {
    return markerById(this.metadata.markers, id);
  }

  /** The draft for a request, with other options if they are given. */
  draftJson(options = this.options): Json<PackedDraft> {
    return draftToJson({ ...this.draft, options });
  }

  edit(label: string, metadata: Metadata, mergeKey?: string): void {
    this.change(label, { metadata }, mergeKey);
  }

  change(label: string, change: Partial<Draft>, mergeKey?: string, step?: Step): void {
    const place = change.audio && { cursor: this.cursor, selection: this.selection, step };
    const { markers } = this.metadata;
    this.checkAllowed({ ...this.draft, ...change });
    this.history.push(label, { ...this.draft, ...change }, mergeKey, place ?? undefined);
    this.afterChange(markers);
  }

  /**
   * Plays and draws other audio of the same length, until this is called with null or the draft changes. Where `list`
   * reads the sources of a preview, `standIn` is drawn until they have been computed.
   */
  audition(list: EditList | null, standIn?: EditList): void {
    this.show(list ?? this.audio, standIn);
  }

  undo(): void {
    this.travel(-1, `Undid: ${this.history.undoLabel}`);
  }

  redo(): void {
    this.travel(1, `Redid: ${this.history.redoLabel}`);
  }

  /** Goes back to the file as it is on disk, as a step that can be undone. */
  discardEdits(): void {
    const { markers } = this.metadata;
    this.checkAllowed(this.saved);
    this.history.push('Discard edits', this.saved);
    this.afterChange(markers);
  }

  /** A step as it can be played once the file on disk is gone, or null if it needs that file. */
  withoutFile(step: Draft): Draft | null {
    const other = sourcesOf(step).includes(this.file.source) ? this.written?.leftOutOf(step) : step;
    return other && canRead(other) ? other : null;
  }

  /**
   * Takes the file that a save has made of the draft `written`. The other steps stay, also those made during the save,
   * unless their audio could not be kept. With `isAltered`, the save had options that `written` lacks.
   */
  takeSavedFile(file: TabFile, written: Draft, isAltered = false): void {
    learnFile(file);
    const [saved, { markers }, current] = [savedDraft(file), this.metadata, this.draft];
    const isNewFile = file.source !== this.file.source;
    const independent = (step: Draft): Draft => (isNewFile && this.withoutFile(step)) || step;
    const made = independent(written);
    const stated = written.metadata.cover === undefined ? null : statingCover(this.file.facts);
    this.rewriteHistory((step) => {
      const kept = draftAsSaved(step === written ? made : independent(stated?.(step) ?? step), made, saved);
      return kept ?? (step === current ? step : null);
    });
    if (isNewFile) this.written = isAltered || !canRead(made) ? null : WrittenFile.of(file, made);
    Object.assign(this, { file, saved, diskState: 'same', recovery: 'none' });
    this.afterChange(markers);
  }

  /** Takes the file as another program has left it, as a new step, and `kept` as one more. `fit` carries the others over. */
  takeChangedFile(file: TabFile, kept: Draft | undefined, fit: (step: Draft) => Draft | null): void {
    learnFile(file);
    const [saved, { markers }, { history }] = [savedDraft(file), this.metadata, this];
    if (history.states.length === 1 && !this.dirty) history.restart(saved);
    else {
      history.push('Reload', saved);
      this.rewriteHistory((step) => {
        const fitted = step === saved ? step : fit(step);
        return fitted && (fitted === saved || canRead(fitted)) ? fitted : null;
      });
    }
    if (kept) history.push('Kept edits', kept);
    Object.assign(this, { file, saved, written: null, diskState: 'same', recovery: 'none', warningsDismissed: false });
    this.afterChange(markers);
  }

  /** Ends its reading and its storing. */
  close(): void {
    this.closed = true;
    this.waveform.dispose();
  }

  clampFrame(frame: number): number {
    return Math.max(0, Math.min(this.frames, Math.round(frame)));
  }

  selectRange(from: number, to: number, band?: Band): void {
    const [start, end] = [from, to].map((frame) => this.clampFrame(frame)).sort((a, b) => a - b);
    this.selection = start < end ? { start, end } : null;
    this.box = band && band.low < band.high ? { selection: this.selection, band } : null;
    if (this.selection) this.selectedLast = 'audio';
  }

  /** Moves one end of the selection. If that passes the other end, the other goes to the start or end of the file. */
  setSelectionEnd(edge: Edge, frame: number): void {
    const { start = this.selectionStart, end = this.frames } = this.selection ?? {};
    this.selectionStart = edge === 'start' ? frame : 0;
    if (edge === 'start') this.selectRange(frame, end > frame ? end : this.frames);
    else this.selectRange(start < frame ? start : 0, frame);
  }

  selectMarkers(ids: Iterable<number>, currentId?: number): void {
    const selectedIds = new Set(ids);
    const current =
      currentId !== undefined && selectedIds.has(currentId) ? currentId : ([...selectedIds].at(-1) ?? null);
    Object.assign(this, { selectedIds, currentId: current, loopEdge: null });
    if (selectedIds.size > 0) this.selectedLast = 'markers';
  }

  /** Choosing none, or every one, means all. */
  chooseChannels(channels: readonly number[]): void {
    const isSome = channels.length > 0 && channels.length < this.channels;
    this.chosenChannels = isSome ? channels.toSorted((a, b) => a - b) : null;
    const numbers = this.chosenChannels?.map((channel) => channel + 1).join(' and ');
    say(numbers ? `Edits now change only channel ${numbers}` : 'Edits now change all channels');
  }

  deselect(): void {
    this.selection = null;
    this.selectMarkers([]);
  }

  private recover(edits: RecoveredEdits): void {
    const { drafts, problems } = recoveredSteps(edits, this.file);
    for (const draft of drafts) this.history.push('Recovered edits', draft);
    this.recovery = edits.change || problems.length > 0 ? 'stale' : 'restored';
    this.recoveryProblems = problems;
    // Edits that did not all fit stay stored as they were made, until the user goes on.
    if (edits.change && problems.length === 0) this.store();
  }

  /** Changes every step. Null removes one, which the user is told unless they have agreed to it. */
  private rewriteHistory(change: (step: Draft) => Draft | null): void {
    const before = this.history.states.length;
    this.history.rewrite(change);
    const gone = before - this.history.states.length;
    const text = `Undo no longer reaches ${plural(gone, 'step')} of ${this.file.name}, whose audio another program has overwritten.`;
    if (gone > 0 && !this.savingForGood) notify({ tone: 'warning', text });
  }

  private checkAllowed(next: Draft | undefined): void {
    if (next && this.savingForGood && !haveSameContent(next, this.savingForGood))
      throw new EarmarkError('conflict', 'until this save has ended, only markers and other metadata can be changed');
  }

  private travel(by: -1 | 1, message: string): void {
    const { frames, metadata } = this;
    this.checkAllowed(this.history.states[this.history.position + by]);
    const place = this.history.move(by);
    if (place) this.selectMarkers([]);
    this.afterChange(metadata.markers);
    if (place) {
      const { start, end } = place.selection ?? { start: place.cursor, end: place.cursor };
      this.selectRange(start, by < 0 || frames === this.frames ? end : start);
      this.cursor = this.clampFrame(start);
    }
    say(message);
  }

  /** Tells the main process what to read. It answers in order, so this must come before any watcher asks for audio. */
  private announce(base: number, list: EditList): void {
    if (list === this.announced) return;
    this.announced = list;
    void request('showAudio', {
      document: this.handle,
      base,
      audio: list === sourceOf(base).list ? null : packList(list),
    });
  }

  private show(list: EditList, standIn?: EditList): void {
    this.announce(this.draft.base, list);
    if (list === this.heard) return;
    if (list.channels !== this.heard?.channels) this.chosenChannels = null;
    this.view.setFrames(this.frames);
    this.cursor = this.clampFrame(this.cursor);
    if (this.selection && this.selection.end > this.frames) this.selectRange(this.selection.start, this.frames);
    this.waveform?.dispose();
    this.heard = list;
    this.waveform = new WaveformData(this.handle, this.facts.decodable ? list : { ...list, clips: [] }, standIn);
  }

  /** `before` are the markers from before the change. */
  private afterChange(before: Marker[]): void {
    const { selectedIds, selectedLast, metadata } = this;
    if (metadata.markers !== before) {
      const remaining = [...selectedIds].filter((id) => markerById(metadata.markers, id));
      if (remaining.length < selectedIds.size) this.selectMarkers(remaining, this.currentId ?? undefined);
      this.selectedLast = selectedLast;
    }
    if (this.loopIndex >= metadata.loops.length) {
      Object.assign(this, { loopIndex: Math.max(0, metadata.loops.length - 1), loopEdge: null });
    }
    if (!this.dirty) this.recovery = 'none';
    this.show(this.audio);
    // Not debounced, so that a crash right after an edit cannot lose it. Only a long draft lets the screen go first.
    if (this.dirty && metadata.markers.length > MANY_MARKERS) afterPaint(() => this.store());
    else this.store();
  }

  private store(): void {
    if (this.closed) return;
    const draft = this.dirty ? this.draftJson() : null;
    void request('keepDraft', { document: this.handle, draft, sources: neededBesides(this.draft, this.file) });
  }
}
