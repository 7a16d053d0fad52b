// Brings embedded data up to date with the model and the audio, and leaves the container the rest of the metadata.
import type { Warning } from '../../errors.ts';
import { NO_BYTES, sameBytes } from '../../io/bytes.ts';
import { noChange } from '../../model/audio-change.ts';
import type { AudioFormat, Container } from '../../model/audio.ts';
import { groupBy } from '../../model/group-by.ts';
import {
  emptyMetadata,
  PRODUCTION_FIELDS,
  type Marker,
  type MarkerPlace,
  type Metadata,
} from '../../model/metadata.ts';
import { withTempoMarker } from '../../model/parts/tempo.ts';
import { withRecorderCopy } from '../../model/production-edits.ts';
import { sameValue } from '../../model/same-value.ts';
import { chunkFamilyOf, CONTAINER_TABLE } from '../capabilities.ts';
import type { PlacedIds } from '../carrier/records.ts';
import type { VendorChunk } from '../document.ts';
import { acid, acidWith } from './acid.ts';
import { EMPTY_GUANO, guano } from './guano.ts';
import { withBpm } from './id3-facts.ts';
import { EMPTY_IXML, ixml } from './ixml.ts';
import type { Described, EmbeddedKind, Update } from './kind.ts';
import { forgiving, numberPlacedMarkers, readEmbedded, storedAt, type EmbeddedParts } from './read.ts';
import { ID3_KINDS, type Embedded } from './table.ts';
import { NOT_XML } from './xml.ts';

export interface EmbedRequest extends Omit<Update, 'travels' | 'sibling'> {
  container: Container;
  /** The source's chunks that stay, and its ID3 tag. */
  chunks: readonly Embedded[];
  id3: Uint8Array | null;
  /** Whether a part that no chunk holds gets a new chunk with this id. */
  mayAdd(id: string, isEdited: boolean): boolean;
  /** Places whose markers need no copy among the container's, though other programs do not see them there. */
  settledPlaces: readonly MarkerPlace[];
  /** Whether chapters were the source's only markers, and so become the container's own too. */
  copiesChapters?: boolean;
  keepsIds?: boolean;
  warnings: Warning[];
}

export interface Embedding {
  /** What the container is to store. */
  metadata: Metadata;
  id3: Uint8Array | null;
  /** The new body of each chunk that changes. Null drops it. */
  bodies: Map<VendorChunk, Uint8Array | null>;
  added: VendorChunk[];
  placedIds?: PlacedIds;
}

/** Whether other programs see a chunk in this container. Otherwise it travels in the carrier. */
export function isAtHome({ family }: VendorChunk, container: Container): boolean {
  const { hasChunks, innerFamily } = CONTAINER_TABLE[container];
  return (hasChunks || innerFamily !== undefined) && family === chunkFamilyOf(container);
}

/** Makes the copies that the container itself holds agree with the parts that are embedded. */
function withCopies({ metadata, unedited, old, lose }: EmbedRequest): Metadata {
  const { production, tempo = null } = metadata;
  const isUnwritable = (text: string, before = ''): boolean => text !== before && text.search(NOT_XML) >= 0;
  if (
    PRODUCTION_FIELDS.some((field) => isUnwritable(production?.[field] ?? '', unedited.production?.[field])) ||
    production?.tracks.some((name, channel) => isUnwritable(name, unedited.production?.tracks[channel]))
  )
    lose('changed', 'control characters in the production fields become spaces, as XML cannot hold them');
  const markers = tempo?.bpm === old.metadata.tempo?.bpm ? metadata.markers : withTempoMarker(metadata.markers, tempo);
  return withRecorderCopy({ ...metadata, markers }, unedited);
}

/**
 * The markers that the container must hold: its own, and those that their place does not show whole to other programs.
 * These keep their `place`, by which the reader knows the two for one. A marker whose place is gone becomes plain.
 */
function containerMarkers(
  metadata: Metadata,
  found: EmbeddedParts['markers'],
  shown: Set<MarkerPlace | undefined>,
  sampleRate: number,
): Marker[] {
  if (!metadata.markers.some(({ place }) => place)) return metadata.markers;
  const stored = groupBy(found.toReversed(), (marker) => storedAt(marker, sampleRate));
  const commented = new Set(metadata.comments.map(({ markerId }) => markerId));
  return metadata.markers.flatMap((marker) => {
    const { place, ...plain } = marker;
    if (!place) return marker;
    const twin = stored.get(storedAt(marker, sampleRate))?.pop();
    if (!twin) return plain;
    const isWhole =
      twin.name === marker.name &&
      !marker.band &&
      (marker.length === 0 || place !== 'transient') &&
      !commented.has(marker.id);
    return isWhole && !marker.track && shown.has(place) ? [] : marker;
  });
}

/** Those of the markers that only their place holds, unless a reader would come to the same ids by itself. */
function idsToCarry(
  all: readonly Marker[],
  own: readonly Marker[],
  found: EmbeddedParts['markers'],
  sampleRate: number,
): PlacedIds | undefined {
  if (all.length === own.length) return undefined;
  const ownIds = new Set(own.map(({ id }) => id));
  const idsOf = (markers: Marker[]): PlacedIds =>
    markers.toSorted((a, b) => a.id - b.id).map((marker) => [storedAt(marker, sampleRate), marker.id]);
  const wanted = idsOf(all.filter(({ id }) => !ownIds.has(id)));
  return sameValue(wanted, idsOf(numberPlacedMarkers(own, found, sampleRate))) ? undefined : wanted;
}

const newChunk = (kind: EmbeddedKind, body: Uint8Array): Embedded => ({
  kind,
  body,
  chunk: { key: `new-${kind.ids[0]}`, id: kind.ids[0], family: 'wav', size: body.length, offset: null, body },
});

export function embed(request: EmbedRequest): Embedding {
  const { container, change, old, unedited, warnings, mayAdd } = request;
  const traits = CONTAINER_TABLE[container];
  const metadata = withCopies(request);
  const sibling = (id: string): Uint8Array | undefined => request.chunks.find(({ chunk }) => chunk.id === id)?.body;
  const context: Update = { ...request, metadata, sibling, travels: false };

  const bodies = new Map<VendorChunk, Uint8Array | null>();
  const chunks = request.chunks.flatMap(({ kind, chunk, body }): Embedded[] => {
    const update = { ...context, travels: !isAtHome(chunk, container) };
    const updated = forgiving(`the "${chunk.id}" chunk`, chunk.offset, warnings, () => kind.update?.(body, update));
    if (updated === undefined) return [];
    if (!updated || !sameBytes(updated, body)) bodies.set(chunk, updated);
    return updated ? [{ kind, chunk, body: updated }] : [];
  });
  let { id3 } = request;
  for (const kind of id3 || traits.hasChunks ? ID3_KINDS : []) {
    const updated = forgiving('part of the ID3 tag', null, warnings, () => kind.update?.(id3 ?? NO_BYTES, context));
    if (updated !== undefined) id3 = updated?.length ? updated : null;
  }

  // Reading back shows what no chunk holds yet.
  const { sampleRate, channels } = change.after;
  const audio: Described = { ...old, sampleRate, channels, frames: change.timeMap.frames, metadata };
  const readBack = (): EmbeddedParts => readEmbedded(chunks, id3, audio, []);
  const has = (kind: EmbeddedKind): boolean => chunks.some((each) => each.kind === kind);
  const kept = chunks.length;
  const { production = null, circled = false, timecode = null, tempo = null } = metadata;
  const inIxml = (parts: Pick<Metadata, 'production' | 'circled' | 'timecode'>): unknown[] => [
    parts.production ?? null,
    parts.circled ?? false,
    parts.timecode?.rate,
    parts.timecode?.dropFrame,
  ];
  let found = readBack();
  const isMissing = !sameValue(inIxml(found), inIxml(metadata));
  const isEdited = !sameValue(inIxml(metadata), inIxml(unedited));
  const needsIxml = (production || circled || timecode) && isMissing && !has(ixml);
  if (needsIxml && isEdited && !mayAdd('iXML', true)) request.lose('dropped', 'left out: the production fields', true);
  if (needsIxml && mayAdd('iXML', isEdited)) {
    const blank = { ...unedited, production: null, circled: false, timecode: null, broadcast: null };
    chunks.push(newChunk(ixml, ixml.update!(EMPTY_IXML, { ...context, unedited: blank })!));
  }
  if (metadata.guano && !has(guano) && mayAdd('guan', !sameValue(metadata.guano, unedited.guano))) {
    const blank = { ...unedited, guano: null };
    chunks.push(newChunk(guano, guano.update!(EMPTY_GUANO, { ...context, unedited: blank })!));
  }
  const isTempoMissing =
    tempo !== null &&
    (found.tempo?.bpm !== tempo.bpm ||
      found.tempo.beats !== tempo.beats ||
      !sameValue(found.tempo.metre, tempo.metre ?? found.tempo.metre));
  // Without a change, a tempo that reads otherwise now was edited in the marker that names it.
  const isTempoStale = change.samplesChanged || !sameValue(tempo, old.metadata.tempo);
  if (tempo && isTempoStale && isTempoMissing && !has(acid)) {
    const added = newChunk(acid, acidWith(tempo));
    if (mayAdd('acid', !sameValue(tempo, unedited.tempo))) chunks.push(added);
    // Where `acid` must travel in the carrier, ID3 shows the tempo to other programs.
    if (traits.hasChunks && !isAtHome(added.chunk, container) && !found.tempo && !sameValue(tempo, unedited.tempo))
      id3 = withBpm(id3 ?? NO_BYTES, tempo.bpm);
  }
  if (chunks.length > kept) found = readBack();

  const shown = new Set(chunks.filter(({ chunk }) => isAtHome(chunk, container)).map(({ kind }) => kind.place));
  if (traits.hasChunks && !request.copiesChapters) shown.add('chapter');
  for (const place of request.settledPlaces) shown.add(place);
  const markers = containerMarkers(metadata, found.markers, shown, sampleRate);
  return {
    metadata: {
      ...metadata,
      markers,
      production: null,
      circled: false,
      guano: null,
      timecode: null,
      tempo: null,
      markerPlaces: [],
    },
    id3,
    bodies,
    placedIds: request.keepsIds ? idsToCarry(metadata.markers, markers, found.markers, sampleRate) : undefined,
    added: chunks.slice(kept).map(({ chunk }) => chunk),
  };
}

/** For a file that is made from metadata alone. */
export function embedInNewFile(
  container: Container,
  format: AudioFormat,
  frames: number,
  metadata: Metadata,
): Embedding {
  const nothing = emptyMetadata();
  return embed({
    container,
    change: noChange(format, frames),
    old: { ...format, frames, littleEndian: true, metadata: nothing },
    unedited: nothing,
    metadata,
    chunks: [],
    id3: null,
    mayAdd: () => true,
    settledPlaces: [],
    lose() {},
    warnings: [],
  });
}
