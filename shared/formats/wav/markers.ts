// Markers and their comments: `cue ` places them, `LIST/adtl` describes them, and RF64's `r64m` reaches past 2^32 frames.
import { field } from '../../iff/fields.ts';
import { uint32Bytes } from '../../iff/header.ts';
import { Layout } from '../../iff/layout.ts';
import { concatBytes, filledUp, NO_BYTES, uint32At } from '../../io/bytes.ts';
import { checkLimit } from '../../limits.ts';
import { groupBy } from '../../model/group-by.ts';
import { nextMarkerId, type Comment, type Marker, type Metadata } from '../../model/metadata.ts';
import { type Bodies, type ChunkContext } from '../chunked/dialect.ts';
import { MarkerIds } from '../marker-ids.ts';
import {
  entriesOf,
  lastingEntries,
  listOf,
  LTXT_TEXT_AT,
  REGION_FIELDS,
  visitEntries,
  type Entry,
} from './marker-list.ts';

export const CUE = new Layout({
  count: field.u32,
  points: field.repeat(
    'count',
    field.record({
      id: field.u32,
      position: field.u32,
      chunkId: field.string(4),
      chunkStart: field.u32,
      blockStart: field.u32,
      sampleOffset: field.u32,
    }),
  ),
});
const CUE_POINT_BYTES = 24;
const CUE_AT = { id: 0, position: 4, chunkId: 8, chunkStart: 12, blockStart: 16, sampleOffset: 20 };

const R64M = new Layout(
  {
    entries: field.repeat(
      '*',
      field.record({
        flags: field.u32,
        sampleOffset: field.u64,
        byteOffsets: field.bytes(16),
        label: field.bytes(256),
        labelId: field.u32,
        vendorData: field.bytes(32),
      }),
    ),
  },
  { littleEndian: true },
);
const R64M_FLAGS = { valid: 0x1, labelInChunk: 0x8, utf8: 0x10 };

/** An entry of `r64m` takes 320 bytes, so past this many it holds only what `cue ` cannot. */
const MAX_REPEATED = 50_000;
const MOST_32_BITS = 0xffffffff;

/** Reads `CUE` by hand, as decoding every field would take most of the time that 100,000 markers do. */
function pointsIn(body: Uint8Array, { littleEndian, warn }: ChunkContext): { id: number; position: number }[] {
  const declared = uint32At(filledUp(body, 4), 0, littleEndian);
  checkLimit('markers', Math.min(declared, Math.floor(body.length / CUE_POINT_BYTES)));
  const count = Math.min(declared, Math.max(0, Math.floor((body.length - 4) / CUE_POINT_BYTES)));
  if (count < declared) warn('cue ', 'count-mismatch', `cue declares ${declared} markers but has ${count}`);
  const fieldOf = (point: number, at: number): number => uint32At(body, 4 + point * CUE_POINT_BYTES + at, littleEndian);

  // Writers fill in either field, or put the cue's place in the playing order in the first.
  let [hasOffsets, hasOnlyRanks] = [false, true];
  for (let point = 0; point < count; point++) {
    hasOffsets ||= fieldOf(point, CUE_AT.sampleOffset) > 0;
    hasOnlyRanks &&= fieldOf(point, CUE_AT.position) <= count;
  }
  const points: { id: number; position: number }[] = [];
  for (let point = 0; point < count; point++) {
    const id = fieldOf(point, CUE_AT.id);
    const stated = fieldOf(point, CUE_AT.position);
    const sampleOffset = fieldOf(point, CUE_AT.sampleOffset);
    // Recorders that write a table of fixed size fill its spare rows with zeros.
    const isSpare =
      id + stated + sampleOffset === 0 &&
      body[4 + point * CUE_POINT_BYTES + CUE_AT.chunkId] === 0 &&
      fieldOf(point, CUE_AT.chunkStart) + fieldOf(point, CUE_AT.blockStart) === 0;
    if (!isSpare) points.push({ id, position: sampleOffset || (hasOffsets && hasOnlyRanks ? 0 : stated) });
  }
  return points;
}

function cuePoints(bodies: Bodies, context: ChunkContext): { id: number; position: number }[] {
  const chunks = bodies.get('cue ') ?? [];
  if (chunks.length === 1) return pointsIn(chunks[0], context);
  const seen = new Set<string>();
  return chunks.flatMap((body) => {
    const fresh = pointsIn(body, context).filter(({ id, position }) => !seen.has(`${id} ${position}`));
    for (const { id, position } of fresh) seen.add(`${id} ${position}`);
    return fresh;
  });
}

/** The entries of `r64m` that do not merely repeat `cue `. */
function widePoints(
  bodies: Bodies,
  cues: readonly { position: number }[],
): { id: number; position: number; label: Uint8Array }[] {
  const entries = (bodies.get('r64m') ?? []).flatMap((body) => R64M.decode(body, { forgiving: true }).entries);
  const unmatched = groupBy(entries.length > 0 ? cues : [], (cue) => cue.position);
  return entries
    .filter(({ flags, sampleOffset }) => flags & R64M_FLAGS.valid && Number.isSafeInteger(sampleOffset))
    .filter(({ labelId, sampleOffset }) => {
      // An entry tied to a cue's id follows that cue, which may have been moved or deleted by a program that knows no r64m.
      if (labelId !== 0 && bodies.has('cue ') && sampleOffset <= MOST_32_BITS) return false;
      return unmatched.get(sampleOffset)?.pop() === undefined;
    })
    .map(({ labelId, sampleOffset, label }) => ({ id: labelId, position: sampleOffset, label }));
}

export function decodeMarkers(bodies: Bodies, context: ChunkContext): { markers: Marker[]; comments: Comment[] } {
  const { littleEndian, text } = context;
  if (!bodies.get('cue ')?.length && !bodies.get('r64m')?.length && !bodies.get('adtl')?.length)
    return { markers: [], comments: [] };
  const labels = new Map<number, Uint8Array>();
  const others: Entry[] = [];
  for (const list of bodies.get('adtl') ?? []) {
    visitEntries(list, littleEndian, (kind, cueId, start, end) => {
      if (kind !== 'labl') others.push({ kind, cueId, rest: list.subarray(start, end) });
      else if (!labels.has(cueId)) labels.set(cueId, list.subarray(start, end));
    });
  }
  const entries = groupBy(others, (entry) => entry.cueId);
  const comments: Comment[] = [];
  const describe = (id: number, position: number, fallback: Uint8Array = NO_BYTES): Marker => {
    const own = entries.get(id);
    const region = own?.find(({ kind, rest }) => kind === 'ltxt' && rest.length >= 4)?.rest;
    const label = labels.get(id) ?? region?.subarray(LTXT_TEXT_AT) ?? fallback;
    own?.forEach(({ kind, rest }) => {
      if (kind === 'note') comments.push({ text: text.decode(rest), markerId: id, time: null });
    });
    // Where cues share an id, the first one takes its entries.
    labels.delete(id);
    entries.delete(id);
    return { id, position, length: region ? uint32At(region, 0, littleEndian) : 0, name: text.decode(label) };
  };
  const markers = cuePoints(bodies, context).map(({ id, position }) => describe(id, position));
  const wide = widePoints(bodies, markers);
  let freshId = Math.max(
    nextMarkerId(markers),
    wide.reduce((highest, { id }) => Math.max(highest, id + 1), 0),
  );
  for (const { id, position, label } of wide) markers.push(describe(id || freshId++, position, label));
  return { markers, comments };
}

export function encodeMarkers(metadata: Metadata, previous: Bodies, context: ChunkContext): [string, Uint8Array[]][] {
  if (metadata.markers.length === 0 && !previous.has('adtl')) return ['cue ', 'adtl', 'r64m'].map((role) => [role, []]);
  const { littleEndian, text } = context;
  const isWide = context.container === 'rf64';
  const stored = metadata.markers.filter(({ position }) => isWide || position <= MOST_32_BITS);
  const ids = new MarkerIds(stored, (id) => id <= MOST_32_BITS);
  const markers = stored.map((marker) => ({ ...marker, id: ids.of(marker.id) ?? marker.id }));
  const { before } = context;
  let storedIds: Set<number> | undefined;
  const isStored = (id: number): boolean =>
    (storedIds ??= new Set(before ? decodeMarkers(previous, context).markers.map((marker) => marker.id) : [])).has(id);
  const oldEntries = entriesOf(previous.get('adtl'), littleEndian);
  const { own, strays } = lastingEntries(oldEntries, (before ?? metadata).markers, metadata.markers, text, isStored);
  const [oldLabels, oldRegions] = ['labl', 'ltxt'].map((wanted) =>
    groupBy(
      own.filter(({ kind }) => kind === wanted),
      ({ cueId }) => cueId,
    ),
  );
  const list: Entry[] = [];
  const add = (kind: string, cueId: number, rest: Uint8Array): number => list.push({ kind, cueId, rest });

  // ffmpeg stops reading names at the first entry that is no label.
  for (const { id, name } of markers) {
    if (name || oldRegions.has(id) || oldLabels.has(id)) add('labl', id, text.encodeWithNul(name));
    for (const { rest } of oldLabels.get(id)?.slice(1) ?? []) add('labl', id, rest);
  }
  for (const { id, length } of markers) {
    if (length > MOST_32_BITS || (length === 0 && !oldRegions.has(id))) continue;
    for (const fields of oldRegions.get(id)?.map(({ rest }) => rest.subarray(4)) ?? [REGION_FIELDS])
      add('ltxt', id, concatBytes([uint32Bytes(length, littleEndian), filledUp(fields, REGION_FIELDS.length)]));
  }
  for (const comment of metadata.comments) {
    const id = ids.of(comment.markerId);
    if (id !== undefined) add('note', id, text.encodeWithNul(comment.text));
  }
  for (const entry of own) if (!/labl|ltxt/.test(entry.kind) && ids.of(entry.cueId) !== undefined) list.push(entry);
  for (const entry of strays) list.push(entry);

  // Hardware samplers read one of the two position fields or the other.
  const points = markers
    .filter(({ position }) => position <= MOST_32_BITS)
    .map(({ id, position }) => ({
      id,
      position,
      chunkId: 'data',
      chunkStart: 0,
      blockStart: 0,
      sampleOffset: position,
    }));
  const entries = markers
    .filter(({ position }) => isWide && (markers.length <= MAX_REPEATED || position > MOST_32_BITS))
    .map(({ id, position, name }) => ({
      flags: R64M_FLAGS.valid | R64M_FLAGS.utf8 | (text.encode(name).length > 255 ? R64M_FLAGS.labelInChunk : 0),
      sampleOffset: position,
      byteOffsets: NO_BYTES,
      label: text.encode(name, 255),
      labelId: id,
      vendorData: NO_BYTES,
    }));
  return [
    ['cue ', points.length > 0 ? [CUE.encode({ count: points.length, points }, { littleEndian })] : []],
    ['adtl', list.length > 0 ? [listOf(list, littleEndian)] : []],
    ['r64m', entries.length > 0 ? [R64M.encode({ entries })] : []],
  ];
}
