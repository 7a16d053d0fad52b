import { sharesChunks } from '../../shared/formats/capabilities.ts';
import { toBase64 } from '../../shared/io/base64.ts';
import {
  fromJson,
  toJson,
  type Draft,
  type FileFacts,
  type Json,
  type PackedDraft,
  type TabFile,
} from '../../shared/ipc.ts';
import { listFrames, type EditList } from '../../shared/model/edit-list.ts';
import type { Marker, Metadata } from '../../shared/model/metadata.ts';
import { packList, unpackList } from '../../shared/model/packed-list.ts';
import { sameValue } from '../../shared/model/same-value.ts';
import { ListJson } from './list-json.ts';
import { canRead, sourceOf, sourcesOf } from './sources.ts';

/** The metadata last sent or received, with its JSON. Most requests repeat it, and thousands of markers are slow to write. */
let lastSent: { metadata: Metadata; json: Json<Metadata> } | undefined;
const editedFacts = new WeakMap<EditList, { base: FileFacts; edited: FileFacts }>();

/** The draft of a file as it is on disk. */
export function savedDraft({ source, facts }: TabFile): Draft {
  // A save mostly gives back what was sent, and then nothing need be parsed or drawn again.
  if (lastSent?.json !== facts.metadata) lastSent = { metadata: fromJson(facts.metadata), json: facts.metadata };
  return { base: source, audio: null, metadata: lastSent.metadata, removedChunks: [], options: {} };
}

const markersJson = new ListJson<Marker>();

const metadataToJson = ({ markers, ...rest }: Metadata): Json<Metadata> =>
  `{"markers":${markersJson.write(markers)},${toJson(rest).slice(1)}`;

export function draftToJson({ metadata, audio, ...rest }: Draft): Json<PackedDraft> {
  if (lastSent?.metadata !== metadata) lastSent = { metadata, json: metadataToJson(metadata) };
  return `{"metadata":${lastSent.json},${toJson({ ...rest, audio: audio && packList(audio) }).slice(1)}`;
}

export function draftFromJson(json: Json<PackedDraft>): Draft {
  const { audio, ...rest } = fromJson(json);
  return { ...rest, audio: audio && unpackList(audio) };
}

/** The facts of a draft's base, with the length and the channels of its edited audio. */
export function factsOf({ base: id, audio }: Draft): FileFacts {
  const base = sourceOf(id).facts;
  if (!audio) return base;
  const cached = editedFacts.get(audio);
  if (cached?.base === base) return cached.edited;
  const track = {
    ...base.track,
    frames: listFrames(audio),
    format: { ...base.track.format, channels: audio.channels },
  };
  const edited = { ...base, track };
  editedFacts.set(audio, { base, edited });
  return edited;
}

/** The sources whose audio a draft depends on. One that edits only the metadata of the file itself fits any audio. */
export const neededBesides = (draft: Draft, file: TabFile): number[] =>
  draft.audio || draft.base !== file.source ? sourcesOf(draft) : [];

/** Whether two drafts differ in no more than their metadata. */
export const haveSameContent = (a: Draft, b: Draft): boolean =>
  a.base === b.base && a.audio === b.audio && sameValue([a.removedChunks, a.options], [b.removedChunks, b.options]);

/** Before a save replaces a file's cover, the steps that leave it as it is must state it, so that Undo brings it back. */
export function statingCover(facts: FileFacts): (step: Draft) => Draft {
  const cover = facts.cover && toBase64(facts.cover);
  return (step) => (step.metadata.cover === undefined ? { ...step, metadata: { ...step.metadata, cover } } : step);
}

/** A step of the history, once the draft `written` has become the file's own, `saved`. Null if its audio is gone. */
export function draftAsSaved(draft: Draft, written: Draft, saved: Draft): Draft | null {
  if (draft === written) return saved;
  if (written.base !== saved.base && haveSameContent(draft, written) && Object.keys(written.options).length === 0)
    return { ...saved, metadata: draft.metadata === written.metadata ? saved.metadata : draft.metadata };
  if (!canRead(draft)) return null;
  if (draft.base === saved.base)
    return draft.metadata === written.metadata ? { ...draft, metadata: saved.metadata } : draft;
  // After "Save as" in another container, the earlier steps are saved in that one too, as the file's name says.
  const [old, { container }] = [sourceOf(draft.base).facts, sourceOf(saved.base).facts];
  const isRenamed = !sharesChunks(draft.options.to ?? old.container, container);
  return isRenamed ? { ...draft, options: { ...draft.options, to: container, littleEndian: undefined } } : draft;
}
