// Embedded data is read above the containers, so that it is the same whether it stands in a chunk or in the carrier.
import { EarmarkError, type Warning } from '../../errors.ts';
import { checkLimit } from '../../limits.ts';
import { groupBy } from '../../model/group-by.ts';
import {
  emptyMetadata,
  normalizeMetadata,
  type Marker,
  type MarkerPlace,
  type Metadata,
} from '../../model/metadata.ts';
import { emptyProduction, normalizeProduction, PRODUCTION_FIELDS } from '../../model/parts/production.ts';
import { isTrue, recorderLine, recorderSpeed, recorderTracks } from '../../model/recorder-lines.ts';
import type { PlacedIds } from '../carrier/records.ts';
import type { AudioDocument } from '../document.ts';
import { withoutTempoCopy } from '../tags/fitting.ts';
import type { Described, EmbeddedKind, Found } from './kind.ts';
import { ID3_KINDS, KINDS, loadEmbedded, type Embedded } from './table.ts';

/** Runs `work`. If that finds a body malformed, this warns and gives undefined. */
export function forgiving<T>(what: string, offset: number | null, warnings: Warning[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EarmarkError) || error.code !== 'malformed') throw error;
    const message = `${what} cannot be read, as ${error.message}; its bytes are kept, and follow no edit`;
    if (!warnings.some((warning) => warning.message === message))
      warnings.push({ code: 'embedded-unreadable', message, offset });
    return undefined;
  }
}

/** The parts that embedded data holds. */
export interface EmbeddedParts extends Required<Omit<Found, 'markers'>> {
  markers: Omit<Marker, 'id'>[];
}

/** Of several bodies that state one thing, the first in the table's order counts. The recorder's lines in `bext` come last. */
export function readEmbedded(
  chunks: readonly Embedded[],
  id3: Uint8Array | null,
  audio: Described,
  warnings: Warning[],
): EmbeddedParts {
  const description = audio.metadata.broadcast?.description ?? '';
  if (chunks.length === 0 && !id3 && description === '')
    return { production: null, circled: false, guano: null, timecode: null, tempo: null, markers: [] };
  const found: (Found & { place?: MarkerPlace })[] = [];
  const add = (kind: EmbeddedKind, what: string, offset: number | null, body: Uint8Array): boolean => {
    const result = forgiving(what, offset, warnings, () => kind.read?.(body, audio));
    return result !== undefined && found.push({ ...result, place: kind.place }) > 0;
  };
  for (const kind of chunks.length > 0 ? KINDS : [])
    chunks.some(
      ({ chunk, body, kind: own }) => own === kind && add(kind, `the "${chunk.id}" chunk`, chunk.offset, body),
    );
  if (id3) for (const kind of ID3_KINDS) add(kind, 'part of the ID3 tag', null, id3);

  const production = { ...(found.find((each) => each.production)?.production ?? emptyProduction()) };
  for (const field of PRODUCTION_FIELDS) production[field] ||= recorderLine(description, field.toUpperCase());
  if (production.tracks.length === 0) production.tracks = recorderTracks(description).slice(0, audio.channels);
  const speed = recorderSpeed(description);
  return {
    production: normalizeProduction(production),
    circled: found.find((each) => each.circled !== undefined)?.circled ?? isTrue(recorderLine(description, 'CIRCLED')),
    guano: found.find((each) => each.guano)?.guano ?? null,
    timecode: found.find((each) => each.timecode)?.timecode ?? (speed && { ...speed, timeReference: null }),
    tempo: found.find((each) => each.tempo)?.tempo ?? null,
    markers: found.flatMap(({ markers = [], place }) =>
      markers.map(({ position, length, name }) => ({ position, length, name, place })),
    ),
  };
}

/** Names a marker by its place and its position as that place stores it. Chapters count milliseconds. */
export function storedAt({ place, position }: Omit<Marker, 'id'>, sampleRate: number): string {
  return `${place} ${place === 'chapter' ? Math.round((1000 * position) / sampleRate) : position}`;
}

/**
 * The placed markers that the container's `own` do not repeat. They store no ids, so each gets the one that is carried
 * for it, or else the lowest that is free.
 */
export function numberPlacedMarkers(
  own: readonly Marker[],
  placed: EmbeddedParts['markers'],
  sampleRate: number,
  carried: PlacedIds = [],
): Marker[] {
  const repeated = groupBy(
    own.filter(({ place }) => place),
    (marker) => storedAt(marker, sampleRate),
  );
  const used = new Set(own.map(({ id }) => id));
  const carriedAt = groupBy(carried.filter(([, id]) => !used.has(id) && used.add(id)).reverse(), ([at]) => at);
  let id = 0;
  const lowestFree = (): number => {
    do id++;
    while (used.has(id));
    return id;
  };
  return placed.flatMap((marker) => {
    const at = storedAt(marker, sampleRate);
    return repeated.get(at)?.pop() ? [] : { id: carriedAt.get(at)?.pop()?.[1] ?? lowestFree(), ...marker };
  });
}

function withPlacedMarkers(
  metadata: Metadata,
  placed: EmbeddedParts['markers'],
  sampleRate: number,
  carried: PlacedIds | undefined,
): Metadata {
  const places = new Set<MarkerPlace>();
  for (const markers of [placed, metadata.markers]) markers.forEach(({ place }) => place && places.add(place));
  const markerPlaces = [...places].sort();
  if (placed.length === 0) return { ...metadata, markerPlaces };
  const added = numberPlacedMarkers(metadata.markers, placed, sampleRate, carried);
  checkLimit('markers', metadata.markers.length + added.length);
  return normalizeMetadata({ ...metadata, markers: [...metadata.markers, ...added], markerPlaces });
}

export function describedBy({ track, structure, metadata }: AudioDocument): Described {
  const littleEndian = structure.kind !== 'chunked' || structure.root.id !== 'RIFX';
  return {
    sampleRate: track.format.sampleRate,
    channels: track.format.channels,
    frames: track.frames,
    littleEndian,
    metadata,
  };
}

/** Completes what a container has read. */
export async function withEmbedded(document: AudioDocument): Promise<AudioDocument> {
  const containerMetadata = { ...emptyMetadata(), ...document.metadata };
  const warnings = [...document.warnings];
  const chunks = await loadEmbedded(document.source, document.vendorChunks, 'read', warnings);
  const audio = describedBy(document);
  const { markers, ...parts } = readEmbedded(chunks, document.id3, audio, warnings);
  const metadata = withPlacedMarkers(
    withoutTempoCopy({ ...containerMetadata, ...parts }),
    markers,
    audio.sampleRate,
    (document.inner ?? document).placedIds,
  );
  const bodies = new Map(chunks.map(({ chunk, body }) => [chunk, body]));
  const vendorChunks = document.vendorChunks.map((chunk) =>
    bodies.has(chunk) ? { ...chunk, body: bodies.get(chunk)! } : chunk,
  );
  return { ...document, metadata, containerMetadata, vendorChunks, warnings };
}
