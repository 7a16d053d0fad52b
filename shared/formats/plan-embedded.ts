import type { Warning } from '../errors.ts';
import { noChange } from '../model/audio-change.ts';
import { removeMarkers } from '../model/edits.ts';
import { followChange } from '../model/follow-change.ts';
import { PARTS, withUnstatedParts, type MarkerPlace, type Metadata } from '../model/metadata.ts';
import { isLossy, sharesChunks } from './capabilities.ts';
import type { AudioDocument, ContentRequest, FileContent, LossSink, VendorChunk } from './document.ts';
import { describedBy } from './embedded/read.ts';
import { kindOf, loadEmbedded, type Embedded } from './embedded/table.ts';
import { embed } from './embedded/write.ts';
import { unknownChunksWarning } from './vendor-chunks.ts';

/** The markers of a chunk that the user has removed go with it. */
function withoutRemovedMarkers(
  metadata: Metadata,
  removed: readonly VendorChunk[],
  kept: readonly Embedded[],
): Metadata {
  const places = new Set(removed.flatMap(({ id }) => kindOf(id)?.place ?? []));
  for (const { kind } of kept) if (kind.place) places.delete(kind.place);
  if (places.size === 0) return metadata;
  return removeMarkers(
    metadata,
    metadata.markers.filter(({ place }) => place && places.has(place)).map(({ id }) => id),
  );
}

/** In its own family, a file that has a place's markers only in carried data gets no plain copies of them unasked. */
function settledPlaces(document: AudioDocument, request: ContentRequest): MarkerPlace[] {
  const { markerPlaces = [] } = document.metadata;
  if (request.mode !== 'all' || !sharesChunks(document.container, request.container)) return [];
  return markerPlaces.filter((place) => !document.containerMetadata?.markers.some((marker) => marker.place === place));
}

/** Whether the metadata is whole, and has no part that belongs in embedded data. */
const needsNoEmbedding = (metadata: Metadata): boolean =>
  metadata.production === null &&
  metadata.circled === false &&
  metadata.guano === null &&
  metadata.timecode === null &&
  metadata.tempo === null &&
  metadata.markerPlaces?.length === 0 &&
  PARTS.every((row) => metadata[row[0]] !== undefined) &&
  !metadata.markers.some(({ place }) => place);

/** Brings the embedded data among an export's chunks up to date, and gives the metadata that is left to the container. */
export async function planEmbedded(
  document: AudioDocument,
  request: ContentRequest,
  chunks: VendorChunk[],
  report: LossSink,
): Promise<Pick<FileContent, 'metadata' | 'id3' | 'vendorChunks' | 'placedIds'> & { warnings: Warning[] }> {
  const { container, mode } = request;
  const { track, containerMetadata = document.metadata } = document;
  const removedKeys = new Set(request.removedChunks);
  const removed = removedKeys.size > 0 ? document.vendorChunks.filter(({ key }) => removedKeys.has(key)) : [];
  const isAsItWas =
    request.metadata === document.metadata && !request.change && removed.length === 0 && !request.fileName;
  if (isAsItWas && container === document.container && mode === 'all')
    return {
      metadata: containerMetadata,
      id3: document.id3,
      vendorChunks: chunks,
      placedIds: (document.inner ?? document).placedIds,
      warnings: [],
    };
  const hasNone = chunks.length === 0 && !document.id3 && needsNoEmbedding(document.metadata);
  if (hasNone && (request.metadata === document.metadata || needsNoEmbedding(request.metadata)))
    return { metadata: request.metadata, id3: null, vendorChunks: chunks, warnings: [] };

  const warnings: Warning[] = [];
  const loaded = await loadEmbedded(document.source, chunks, 'update', warnings);
  const change = request.change ?? noChange(track.format, track.frames);
  const unedited = followChange({ ...document.metadata, markers: [], loops: [], comments: [] }, change).metadata;
  const { metadata, id3, bodies, added, placedIds } = embed({
    container,
    change,
    old: describedBy(document),
    unedited,
    fileName: request.fileName,
    keepsIds: request.keepsIds || !(change.samplesChanged || change.slice),
    metadata: withoutRemovedMarkers(withUnstatedParts(request.metadata, unedited), removed, loaded),
    chunks: loaded,
    id3: document.id3,
    mayAdd: (id, isEdited) => mode === 'all' && (isEdited || !removed.some((chunk) => chunk.id === id)),
    settledPlaces: settledPlaces(document, request),
    copiesChapters: isLossy(document.container),
    lose: (kind, message, asked) => report.add(kind, message, asked),
    warnings,
  });
  const vendorChunks = chunks.flatMap((chunk) => {
    const body = bodies.get(chunk);
    if (body === undefined) return chunk;
    return body ? { ...chunk, key: `updated-${chunk.key}`, replaces: chunk.key, size: body.length, body } : [];
  });

  if (change.samplesChanged || change.after.sampleRate !== change.before.sampleRate) {
    const understood = new Set([...loaded.map(({ chunk }) => chunk), ...document.residue].map(({ key }) => key));
    warnings.push(
      ...unknownChunksWarning(chunks, ({ key, id }) => understood.has(key) || kindOf(id)?.isOutdated !== undefined),
    );
  }
  const isNew = ({ message }: Warning): boolean => !document.warnings.some((warning) => warning.message === message);
  return { metadata, id3, vendorChunks: [...vendorChunks, ...added], placedIds, warnings: warnings.filter(isNew) };
}
