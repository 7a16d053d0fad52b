// Moving the steps of a history onto a file that another program has changed.
import { renumberSources } from '../../shared/audio/edits/channels.ts';
import { changeLayers } from '../../shared/audio/edits/clips.ts';
import {
  fromJson,
  type DiskChange,
  type Draft,
  type RecoveredEdits,
  type SourceInfo,
  type TabFile,
} from '../../shared/ipc.ts';
import { noChange, type AudioChange } from '../../shared/model/audio-change.ts';
import { describeChunk } from '../../shared/model/describe.ts';
import { listChange } from '../../shared/model/edit-list.ts';
import { mergeMetadata, type Merged } from '../../shared/model/merge-metadata.ts';
import { emptyMetadata, type Metadata } from '../../shared/model/metadata.ts';
import { isIdentity } from '../../shared/model/time-map.ts';
import { formatCount } from '../ui/format.ts';
import { draftFromJson } from './drafts.ts';
import { canRead, isKnown, sourcesOf } from './sources.ts';

const MAX_NAMED = 4;

interface Fitted {
  draft: Draft;
  /** Sentences for the user, on what was left out or overruled. */
  problems: string[];
}

function naming(items: readonly string[], sentence: (list: string) => string): string[] {
  const more = items.length > MAX_NAMED ? ` and ${formatCount(items.length - MAX_NAMED)} more` : '';
  return items.length > 0 ? [sentence(items.slice(0, MAX_NAMED).join(', ') + more)] : [];
}

const overruled = ({ contested }: Merged): string[] =>
  naming(contested, (list) => `The other program changed ${list} too, and yours is kept.`);

/** Fits the drafts that were made on a file to what that file is now. */
export class DraftFitter {
  readonly #change: DiskChange;
  readonly #now: SourceInfo;
  readonly #before: Metadata;
  readonly #theirs: Metadata;
  /** Steps that shared their audio still do. */
  readonly #renumbered = new Map<Draft['audio'], Draft['audio']>();

  constructor(change: DiskChange, now: SourceInfo) {
    this.#change = change;
    this.#now = now;
    // If what the file held is not known, all that a draft has counts as the user's.
    this.#before = change.before.metadata ? fromJson(change.before.metadata) : emptyMetadata();
    this.#theirs = fromJson(now.facts.metadata);
  }

  /** Both the draft's edits and the other program's. Null for edits of audio that the file no longer holds. */
  merge(draft: Draft): Fitted | null {
    const { before, sameAudio, timeMap } = this.#change;
    if (!draft.audio && draft.base === before.source) return this.#mergeMetadata(draft);
    if (sameAudio) return this.#mergeAudio(draft);
    const { sampleRate, channels } = this.#now.facts.track.format;
    const readsItsChannels = draft.audio?.clips.every(({ layers }) =>
      layers.every(({ source, routes }) => source !== before.source || routes.every(({ from }) => from < channels)),
    );
    const hasItsTiming = timeMap !== null && isIdentity(timeMap) && sampleRate === before.timing.sampleRate;
    if (isKnown(draft.base) || draft.base !== before.source || !hasItsTiming || !readsItsChannels) return null;
    const fitted = this.#mergeAudio(draft);
    return { ...fitted, problems: ['Your edits of the audio apply to its new samples.', ...fitted.problems] };
  }

  /** The draft as it is, but reading the new file where it read the old. */
  redirect(draft: Draft): Fitted {
    const [old, { id }] = [this.#change.before.source, this.#now];
    if (!sourcesOf(draft).includes(old)) return { draft, problems: [] };
    const audio =
      this.#renumbered.get(draft.audio) ??
      (draft.audio && renumberSources(draft.audio, (each) => (each === old ? id : each)));
    this.#renumbered.set(draft.audio, audio);
    if (draft.base !== old) return { draft: { ...draft, audio }, problems: [] };

    // A chunk's key tells its place in the file, so it is found again by its id and its size.
    const chunks = this.#change.before.chunks.filter(({ key }) => draft.removedChunks.includes(key));
    const twinsOf = (chunk: (typeof chunks)[number]): typeof chunks =>
      this.#now.facts.vendorChunks.filter((other) => other.id === chunk.id && other.size === chunk.size);
    const removedChunks = chunks.flatMap((chunk) => (twinsOf(chunk).length === 1 ? twinsOf(chunk)[0].key : []));
    const unclear = chunks.filter((chunk) => twinsOf(chunk).length !== 1).map(describeChunk);
    if (chunks.length < draft.removedChunks.length) unclear.push('the chunks that you removed');
    const problems = naming(unclear, (list) => `If it is still there, remove ${list} again.`);
    return { draft: { ...draft, base: id, audio, removedChunks }, problems };
  }

  /** The user's changes go onto the file's metadata. */
  #mergeMetadata(draft: Draft): Fitted {
    const { before, timeMap } = this.#change;
    const { format } = this.#now.facts.track;
    const change: AudioChange | null = timeMap && {
      ...noChange(format, before.timing.frames),
      before: { ...format, sampleRate: before.timing.sampleRate },
      timeMap,
    };
    const merged = mergeMetadata({
      before: this.#before,
      changed: draft.metadata,
      onto: this.#theirs,
      change,
      prefer: 'changed',
    });
    const { draft: redirected, problems } = this.redirect(draft);
    const { trim, ...untrimmed } = draft.options;
    const losesTrim = trim !== undefined && !(timeMap && isIdentity(timeMap));
    const unplaced = [...merged.unplaced, ...(losesTrim ? ['the trim that you set'] : [])];
    return {
      draft: { ...redirected, metadata: merged.metadata, options: losesTrim ? untrimmed : draft.options },
      problems: [
        ...naming(unplaced, (list) => `Its audio now has no place for ${list}.`),
        ...overruled(merged),
        ...problems,
      ],
    };
  }

  /** The draft's positions count its edited audio, so here the other program's changes go onto the draft's metadata. */
  #mergeAudio(draft: Draft): Fitted {
    const { draft: redirected, problems } = this.redirect(draft);
    const { id, facts } = this.#now;
    const list = redirected.base === id ? redirected.audio : null;
    const change =
      list &&
      listChange(
        renumberSources(list, (each) => (each === id ? 0 : each)),
        facts.track.format,
      );
    const merged = mergeMetadata({
      before: this.#before,
      changed: this.#theirs,
      onto: draft.metadata,
      change,
      prefer: 'onto',
    });
    // With no record of what the file held, nothing tells their changes from the user's, and the draft is whole as it is.
    if (!this.#change.before.metadata) {
      const tags = { ...this.#theirs.tags, ...draft.metadata.tags };
      return { draft: { ...redirected, metadata: { ...draft.metadata, tags } }, problems };
    }
    return {
      draft: { ...redirected, metadata: merged.metadata },
      problems: [
        ...naming(
          merged.unplaced,
          (list) => `Your edited audio has no place for ${list}, which the other program set.`,
        ),
        ...overruled(merged),
        ...problems,
      ],
    };
  }
}

/** The last resort, for pasted audio whose copy could not be made or was deleted. */
function withoutLostAudio({ draft, problems }: Fitted): Fitted {
  if (!draft.audio || canRead(draft)) return { draft, problems };
  const clips = changeLayers(draft.audio.clips, (layer) =>
    layer.source === null || isKnown(layer.source) ? layer : [],
  );
  return {
    draft: { ...draft, audio: { ...draft.audio, clips } },
    problems: [...problems, 'A file that you pasted from has changed or is gone, so silence stands in for its audio.'],
  };
}

/** The steps that stored edits become. If not all of them fit the file, they first come as they were made, for Undo. */
export function recoveredSteps(
  { draft: json, change }: RecoveredEdits,
  { source, name, facts }: TabFile,
): { drafts: Draft[]; problems: string[] } {
  const stored = draftFromJson(json);
  const fitted = change && new DraftFitter(change, { id: source, name, facts }).merge(stored);
  const { draft, problems } = withoutLostAudio(fitted ?? { draft: stored, problems: [] });
  if (!isKnown(draft.base))
    return { drafts: [], problems: ['The audio that they were made on is gone, so they cannot be shown.'] };
  return { drafts: fitted && problems.length > 0 && canRead(stored) ? [stored, draft] : [draft], problems };
}
