import { inlineSource } from '../../shared/audio/edits/inline-source.ts';
import { findCodec } from '../../shared/codecs/table.ts';
import type { Draft, TabFile } from '../../shared/ipc.ts';
import { listFrames, type EditList } from '../../shared/model/edit-list.ts';
import { sourceOf, sourcesOf } from './sources.ts';

/**
 * A file that we wrote, with the draft that it was written from. When the next save replaces it, Undo can play that
 * draft in its place. So any number of saves keeps one old version, and not one each.
 */
export class WrittenFile {
  readonly draft: Draft;
  readonly #source: number;
  /** Steps that shared their audio still do. */
  readonly #inlined = new Map<EditList, EditList | null>();

  /** Null if writing the file changed the samples by more than a rounding. */
  static of({ source, facts }: TabFile, draft: Draft): WrittenFile | null {
    const { frames, format } = facts.track;
    const kind = findCodec(format.encoding)?.kind;
    const isExact = (kind === 'integer' || kind === 'float') && Object.keys(draft.options).length === 0;
    return isExact && frames === listFrames(draft.audio ?? sourceOf(draft.base).list)
      ? new WrittenFile(source, draft)
      : null;
  }

  private constructor(source: number, draft: Draft) {
    this.#source = source;
    this.draft = draft;
  }

  /** A step that sounds the same and does not read the file, or null if there is none. */
  leftOutOf(step: Draft): Draft | null {
    if (!sourcesOf(step).includes(this.#source)) return step;
    const { base, audio, removedChunks } = this.draft;
    const isBase = step.base === this.#source;
    // A chunk's key tells its place in this file.
    if (isBase && step.removedChunks.length > 0) return null;
    const rebased = isBase ? { ...step, base, removedChunks } : step;
    if (!step.audio) return { ...rebased, audio };
    const list =
      this.#inlined.get(step.audio) ?? inlineSource(step.audio, this.#source, audio ?? sourceOf(base).list, isBase);
    this.#inlined.set(step.audio, list);
    return list && { ...rebased, audio: list };
  }
}
