import { checkChoice, demand, EarmarkError } from '../errors.ts';
import type { AudioParams } from '../formats/reader.ts';
import type { AudioTrack } from '../model/audio.ts';
import { FADE_SHAPES, listFrames, wholeSource, type FadeShape } from '../model/edit-list.ts';
import type { AudioSelection, DocumentEdits, EditSource, Loss, PendingEdit } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import type { Position, PositionRange } from '../model/option-values.ts';
import { sameValue } from '../model/same-value.ts';
import { checkedMetadata } from '../model/schema.ts';
import type { Step } from '../model/step.ts';
import { isInstant } from '../steps/kind.ts';
import { checkStep } from '../steps/runner/check.ts';
import { rangeWithin } from '../steps/runner/positions.ts';
import { predictStep } from '../steps/runner/predict.ts';
import { kindOf } from '../steps/table.ts';
import { applyEdit, beginEdit, timelineOf, type EditorState } from './editor-state.ts';

/** What `describeFile` gives, or an open `Reader`. */
export type DescribedAudio = { metadata: Metadata; loopMarkerIds?: number[] } & (
  { track: AudioTrack } | { params: AudioParams }
);

function trackOf(audio: DescribedAudio): Pick<AudioTrack, 'format' | 'frames'> {
  demand(
    typeof audio === 'object' && audio !== null && 'metadata' in audio,
    'give what describeFile gives, or a Reader',
  );
  if ('track' in audio) return audio.track;
  demand(audio.params.frames < Infinity, 'audio of unknown length cannot be edited; open a file or bytes');
  return { format: { ...audio.params, littleEndian: false, unsigned: false }, frames: audio.params.frames };
}

interface Editing {
  /** After the edits that needed no samples. */
  made: EditorState;
  pending: readonly PendingEdit[];
  /** What the pending edits will make of it, but for the samples. Null where only the audio can tell. */
  expected: EditorState | null;
  sources: readonly EditSource[];
}

/**
 * Builds edits of a file's audio, with its markers and loops following. It reads and writes nothing: give its `edits`
 * to `saveFile`, `exportFile`, `splitFile` or `convertAudio`. Each method gives a new editor and leaves this one as it
 * is, so undoing is keeping the old one. Positions count the frames of the audio as it is after the earlier edits.
 */
export class AudioEditor {
  readonly #editing: Editing;

  private constructor(editing: Editing) {
    this.#editing = editing;
  }

  static of(audio: DescribedAudio): AudioEditor {
    const track = trackOf(audio);
    const { metadata, loopMarkerIds = [] } = audio;
    const made = {
      format: track.format,
      loopMarkerIds,
      list: wholeSource(track),
      metadata,
      losses: [],
      askedLosses: [],
    };
    return new AudioEditor({ made, pending: [], expected: made, sources: [] });
  }

  get frames(): number {
    return listFrames(this.#state.list);
  }

  get channels(): number {
    return this.#state.list.channels;
  }

  get metadata(): Metadata {
    return this.#state.metadata;
  }

  /** The markers, loops and other items that the edits have dropped or changed. */
  get losses(): Loss[] {
    const { losses, askedLosses } = this.#editing.expected ?? this.#editing.made;
    return [...losses, ...askedLosses];
  }

  get edits(): DocumentEdits {
    const { made, pending, sources } = this.#editing;
    const { list, metadata, losses, askedLosses } = made;
    return { metadata, audio: { list, sources: [...sources], losses, askedLosses, pending: [...pending] } };
  }

  withMetadata(metadata: Metadata): AudioEditor {
    // Only the parts that differ are set, so that the others follow a pending step.
    const parts = Object.entries(checkedMetadata(metadata)) as [keyof Metadata, unknown][];
    const changed = parts.filter(([name, value]) => !sameValue(value, this.metadata[name]));
    return this.#edit({ metadata: Object.fromEntries(changed) });
  }

  /**
   * Applies any step, such as `'highpass 80 range=1s..2s'` or `{ step: 'gain', value: -3 }`. One that must read the
   * audio is carried out when the edits are written, and so are the edits after it.
   */
  step(given: Step | string): AudioEditor {
    const step = checkStep(given);
    if (step.off || isInstant(kindOf(step.step))) return this.#edit({ step });
    const { pending, expected } = this.#editing;
    const edit = expected && beginEdit(expected);
    const predicted = edit && predictStep(edit.input, step);
    return new AudioEditor({
      ...this.#editing,
      pending: [...pending, { step }],
      expected: predicted && edit.finish(predicted),
    });
  }

  /** A `crossfade` is centred on the cut, and does not change the length. */
  delete(range: PositionRange, { crossfade = 0 }: { crossfade?: Position } = {}): AudioEditor {
    return this.step({ step: 'delete', range: this.#checked(range, 'delete'), crossfade });
  }

  crop(range: PositionRange): AudioEditor {
    return this.step({ step: 'crop', range: this.#checked(range, 'crop to') });
  }

  insertSilence(position: Position, length: Position): AudioEditor {
    return this.step({ step: 'insert-silence', value: length, at: position });
  }

  silence(selection: AudioSelection = {}): AudioEditor {
    return this.step({ step: 'silence', ...this.#on(selection, 'silence') });
  }

  gain(decibels: number, selection: AudioSelection = {}): AudioEditor {
    return this.step({ step: 'gain', value: decibels, ramp: 0, ...this.#on(selection, 'amplify') });
  }

  invert(selection: AudioSelection = {}): AudioEditor {
    return this.step({ step: 'invert', ...this.#on(selection, 'invert') });
  }

  reverse(selection: AudioSelection = {}): AudioEditor {
    return this.step({ step: 'reverse', ...this.#on(selection, 'reverse') });
  }

  fadeIn(selection: AudioSelection = {}, shape?: FadeShape): AudioEditor {
    return this.#fade('fade-in', selection, shape);
  }

  fadeOut(selection: AudioSelection = {}, shape?: FadeShape): AudioEditor {
    return this.#fade('fade-out', selection, shape);
  }

  /** Keeps these channels in this order. */
  pickChannels(channels: (number | string)[]): AudioEditor {
    return this.step({ step: 'pick-channels', value: channels });
  }

  /** Inserts a copy of some of its own audio at `position`, with the markers inside it. */
  copy(selection: AudioSelection, position: Position): AudioEditor {
    return this.#edit({ paste: { position, selection } });
  }

  /**
   * Inserts audio from another file, with its markers. `source` is that file's path or bytes, and `audio` describes
   * it. Another rate or channel count is converted when the edits are written, and reported then.
   */
  insert(position: Position, source: EditSource, audio: DescribedAudio, selection: AudioSelection = {}): AudioEditor {
    const track = trackOf(audio);
    const stamp = 'stamp' in audio && typeof audio.stamp === 'string' ? audio.stamp : undefined;
    const sources = [...this.#editing.sources, typeof source === 'string' ? { path: source, stamp } : source];
    const from = { list: wholeSource(track, sources.length), metadata: audio.metadata };
    return new AudioEditor({ ...this.#editing, sources }).#edit({ paste: { position, selection, from } });
  }

  append(source: EditSource, audio: DescribedAudio, selection: AudioSelection = {}): AudioEditor {
    return this.insert('end', source, audio, selection);
  }

  get #state(): EditorState {
    if (this.#editing.expected) return this.#editing.expected;
    throw new EarmarkError(
      'usage',
      'after a step that measures the length, it is known only once the edits are written',
    );
  }

  /** Refuses a range that reaches outside the audio, where its length is known. */
  #checked(range: PositionRange, action: string): PositionRange {
    const { expected } = this.#editing;
    return expected
      ? rangeWithin(timelineOf(expected.list, expected.metadata), range, action)
      : { start: range.start, end: range.end };
  }

  #on(selection: AudioSelection, action: string): Pick<Step, 'range' | 'channels'> {
    return { range: this.#checked(selection, action), channels: selection.channels };
  }

  #fade(step: string, selection: AudioSelection, shape: FadeShape | undefined): AudioEditor {
    checkChoice('fade shape', shape, FADE_SHAPES);
    return this.step({ step, shape, ...this.#on(selection, 'fade') });
  }

  #edit(edit: PendingEdit): AudioEditor {
    const { pending, expected: before } = this.#editing;
    const expected = before && applyEdit(before, edit);
    const next = expected && pending.length === 0 ? { made: expected } : { pending: [...pending, edit] };
    return new AudioEditor({ ...this.#editing, ...next, expected });
  }
}
