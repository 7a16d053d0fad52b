// The carrier is the difference between the real metadata and what the standard fields say. Each record holds both
// sides, so that a reader can tell when another program has changed the standard fields since.
import type { Family } from '../../model/document.ts';
import { groupBy } from '../../model/group-by.ts';
import {
  normalizeMetadata,
  PARTS,
  type Comment,
  type Marker,
  type Metadata,
  type PartName,
} from '../../model/metadata.ts';
import { bandKey } from '../../model/parts/bands.ts';
import { withoutRole } from '../../model/parts/loops.ts';
import { sameValue } from '../../model/same-value.ts';
import { isFurtherTag } from '../../model/tag-table.ts';
import type { TextGuess } from '../../text/file-text.ts';

/** The parts that the carrier stores whole. Markers, comments and tags have a record for each item. */
export const WHOLE_PARTS = new Map(PARTS.filter(([, part]) => part.carried));
type WholePart = Exclude<PartName, 'markers' | 'comments' | 'tags'>;

/** `value` is null for a marker that exists only so that an AIFF loop can point at it. */
type MarkerRecord = { key: 'marker'; value: Marker | null; standard: Marker[] };

export type MetadataRecord =
  | MarkerRecord
  /** All the comments on one marker, or on the file. */
  | { key: 'comments'; value: Comment[]; standard: Comment[] }
  /** `standard`, like `text`, is empty where the tag is absent. */
  | { key: 'tag'; value: { name: string; text: string }; standard: string }
  | { [Part in WholePart]: { key: Part; value: Metadata[Part]; standard: Metadata[Part] } }[WholePart];

export interface CarriedChunk {
  id: string;
  family: Family;
  data: Uint8Array;
}

/** The ids of markers in embedded data, each behind the marker's place and its position as that place stores it. */
export type PlacedIds = [storedAt: string, id: number][];

export type CarrierRecord =
  | MetadataRecord
  | { key: 'chunk'; value: CarriedChunk }
  | { key: 'id3'; value: Uint8Array }
  | { key: 'guess'; value: TextGuess }
  | { key: 'ids'; value: PlacedIds };

const identity = ({ id, position, length, name, place, band, track }: Marker): string =>
  `${id} ${position} ${length} ${place} ${bandKey(band)} ${track && JSON.stringify(track)} ${name}`;
const tagOf = (metadata: Metadata, name: string): string =>
  Object.hasOwn(metadata.tags, name) ? metadata.tags[name] : '';

function without(markers: readonly Marker[], others: readonly Marker[]): Marker[] {
  if (markers.length === 0 || others.length === 0) return [...markers];
  const excluded = new Set(others.map(identity));
  return markers.filter((marker) => !excluded.has(identity(marker)));
}

function markerRecords(real: readonly Marker[], standard: readonly Marker[]): MarkerRecord[] {
  if (sameValue(real, standard)) return [];
  // Writers put real markers before those that they add, so each real one takes the first stand-in at its frame.
  const standIns = groupBy(without(standard, real).reverse(), (marker) => marker.position);
  const take = (position: number): Marker[] => standIns.get(position)?.splice(-1) ?? [];
  const records = without(real, standard).map((value) => ({
    key: 'marker' as const,
    value,
    standard: take(value.position),
  }));
  for (const { value, standard } of records) {
    if (value.length > 0 && standard[0]?.length === 0) standard.push(...take(value.position + value.length));
  }
  const added = [...standIns.values()].flat().reverse();
  return [...records, ...added.map((marker) => ({ key: 'marker' as const, value: null, standard: [marker] }))];
}

function applyMarkerRecords(metadata: Metadata, records: readonly MarkerRecord[], stale: MetadataRecord[]): Metadata {
  if (records.length === 0) return metadata;
  const present = new Set(metadata.markers.map(identity));
  const replacements = new Map<number, Marker | null>();
  const realIds = new Map<number | null, number>();
  const unseen: Marker[] = [];
  for (const record of records) {
    const { value, standard } = record;
    if (!standard.every((marker) => present.has(identity(marker)))) stale.push(record);
    else if (standard.length === 0 && value) unseen.push(value);
    else {
      standard.forEach((marker, index) => {
        replacements.set(marker.id, index === 0 ? value : null);
        if (value) realIds.set(marker.id, value.id);
      });
    }
  }
  const markers = metadata.markers.flatMap((marker) =>
    replacements.has(marker.id) ? (replacements.get(marker.id) ?? []) : marker,
  );
  const comments = metadata.comments.map((comment) => ({
    ...comment,
    markerId: realIds.get(comment.markerId) ?? comment.markerId,
  }));
  return normalizeMetadata({ ...metadata, markers: markers.concat(unseen), comments });
}

const commentGroups = ({ comments }: Metadata): Map<number | null, Comment[]> =>
  groupBy(comments, (comment) => comment.markerId);

/** The records that turn `standard` into `real`. */
export function metadataRecords(real: Metadata, standard: Metadata): MetadataRecord[] {
  const markers = markerRecords(real.markers, standard.markers);
  const records: MetadataRecord[] = [...markers];
  const renumbered = standard.comments.length > 0 ? applyMarkerRecords(standard, markers, []) : standard;
  const [realComments, standardComments] = [real, renumbered].map(commentGroups);
  for (const id of new Set([...realComments.keys(), ...standardComments.keys()])) {
    const record = {
      key: 'comments' as const,
      value: realComments.get(id) ?? [],
      standard: standardComments.get(id) ?? [],
    };
    if (!sameValue(record.value, record.standard)) records.push(record);
  }
  for (const name of Object.keys({ ...real.tags, ...standard.tags }).sort()) {
    const [text, stored] = [tagOf(real, name), tagOf(standard, name)];
    if (text !== stored) records.push({ key: 'tag', value: { name, text }, standard: stored });
  }
  WHOLE_PARTS.forEach((part, key) => {
    if (real[key] === standard[key]) return;
    const [value, stored] = [real[key] ?? part.default(), standard[key] ?? part.default()];
    if (!sameValue(value, stored)) records.push({ key, value, standard: stored } as MetadataRecord);
  });
  return records;
}

function isStillStandard(record: Extract<MetadataRecord, { key: WholePart }>, standard: Metadata): boolean {
  // Earlier releases wrote no loop's role.
  if (record.key === 'loops' && sameValue(standard.loops.map(withoutRole), record.standard)) return true;
  return sameValue(standard[record.key] ?? null, record.standard);
}

/** Applies the records whose standard side is still in the file. The others are `stale`. */
export function applyRecords(
  standard: Metadata,
  records: readonly MetadataRecord[],
): { metadata: Metadata; stale: MetadataRecord[] } {
  const stale: MetadataRecord[] = [];
  const markers = records.filter((record) => record.key === 'marker');
  const metadata = { ...applyMarkerRecords(standard, markers, stale), tags: { ...standard.tags } };
  const comments = commentGroups(metadata);
  const hasComments = records.some(({ key }) => key === 'comments');
  const markerIds = new Set(hasComments ? metadata.markers.map((marker) => marker.id) : []);
  for (const record of records) {
    if (record.key === 'marker') continue;
    if (record.key === 'comments') {
      const id = (record.value[0] ?? record.standard[0])?.markerId ?? null;
      const fits = (id === null || markerIds.has(id)) && sameValue(comments.get(id) ?? [], record.standard);
      if (fits) comments.set(id, record.value);
      else stale.push(record);
    } else if (record.key === 'tag') {
      // The first release did not read the further tags of an ID3 tag, and so took them for absent.
      const wasUnread = record.standard === '' && isFurtherTag(record.value.name);
      if (wasUnread || tagOf(standard, record.value.name) === record.standard)
        metadata.tags[record.value.name] = record.value.text;
      else stale.push(record);
    } else if (isStillStandard(record, standard)) Object.assign(metadata, { [record.key]: record.value });
    else stale.push(record);
  }
  return { metadata: normalizeMetadata({ ...metadata, comments: [...comments.values()].flat() }), stale };
}
