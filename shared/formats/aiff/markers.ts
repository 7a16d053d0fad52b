// MARK and INST. A loop is a pair of marker ids, so the two are read and written together.
import { field } from '../../iff/fields.ts';
import { Layout, type LayoutValue } from '../../iff/layout.ts';
import { filledUp } from '../../io/bytes.ts';
import { checkLimit } from '../../limits.ts';
import type { Instrument, Loop, LoopMode, Marker, Metadata } from '../../model/metadata.ts';
import { first, type Bodies, type ChunkContext } from '../chunked/dialect.ts';
import { MarkerIds } from '../marker-ids.ts';

export const MARK = new Layout({
  count: field.u16,
  markers: field.repeat('count', field.record({ id: field.u16, position: field.u32, name: field.counted(field.u8) })),
});

const loopSlot = field.record({ playMode: field.u16, beginMarker: field.u16, endMarker: field.u16 });
export const INST = new Layout({
  rootNote: field.u8,
  detune: field.i8,
  lowNote: field.u8,
  highNote: field.u8,
  lowVelocity: field.u8,
  highVelocity: field.u8,
  gain: field.i16,
  sustainLoop: loopSlot,
  releaseLoop: loopSlot,
});
const INST_BYTES = 20;

type StoredMarker = LayoutValue<typeof MARK>['markers'][number];
type LoopSlot = LayoutValue<typeof INST>['sustainLoop'];

const PLAY_MODES: readonly (LoopMode | undefined)[] = [undefined, 'forward', 'alternating'];
const NO_LOOP: LoopSlot = { playMode: 0, beginMarker: 0, endMarker: 0 };
const MAX_NAME_BYTES = 255;
const HIGHEST_SIGNED_ID = 0x7fff;

function storedMarkers(bodies: Bodies, context?: ChunkContext): StoredMarker[] {
  const seen = new Set<string>();
  return (bodies.get('MARK') ?? []).flatMap((body) => {
    const { count, markers } = MARK.decode(filledUp(body, 2), { forgiving: true });
    if (markers.length < count)
      context?.warn('MARK', 'count-mismatch', `MARK declares ${count} markers but has ${markers.length}`);
    // A repeated chunk adds only the markers that the earlier ones lack.
    const fresh = markers.filter(({ id, position }) => !seen.has(`${id} ${position}`));
    for (const { id, position } of fresh) seen.add(`${id} ${position}`);
    return fresh;
  });
}

function loopSlots(body: Uint8Array | undefined): LoopSlot[] {
  const { sustainLoop, releaseLoop } = INST.decode(filledUp(body ?? new Uint8Array(0), INST_BYTES));
  return [sustainLoop, releaseLoop];
}

export function decodeMarkers(
  bodies: Bodies,
  context: ChunkContext,
): { markers: Marker[]; loops: Loop[]; instrument: Instrument | null; loopMarkerIds: number[] } {
  const markers = storedMarkers(bodies, context).map(({ id, position, name }) => ({
    id,
    position,
    length: 0,
    name: context.text.decode(name),
  }));
  const body = first(bodies, 'INST');
  if (!body?.length) return { markers, loops: [], instrument: null, loopMarkerIds: [] };
  const { sustainLoop, releaseLoop, ...instrument } = INST.decode(filledUp(body, INST_BYTES));
  const loops: Loop[] = [];
  const loopMarkerIds: number[] = [];
  for (const slot of [sustainLoop, releaseLoop]) {
    const { playMode, beginMarker, endMarker } = slot;
    if (playMode === 0) continue;
    const [begin, end] = [beginMarker, endMarker].map((id) => markers.find((marker) => marker.id === id));
    if (!begin || !end) {
      context.warn('INST', 'bad-loop', `a loop names marker ${begin ? endMarker : beginMarker}, which does not exist`);
    } else if (begin.position >= end.position) {
      context.warn('INST', 'bad-loop', `the loop ${begin.position}..${end.position} does not end after its start`);
    } else {
      const role = slot === releaseLoop && loops.length === 0 && { role: 'release' as const };
      loops.push({ start: begin.position, end: end.position, mode: PLAY_MODES[playMode] ?? 'forward', ...role });
      loopMarkerIds.push(beginMarker, endMarker);
    }
  }
  return { markers, loops, instrument, loopMarkerIds };
}

export function encodeMarkers(
  metadata: Metadata,
  previous: Bodies,
  { text }: ChunkContext,
): { mark: Uint8Array[]; inst: Uint8Array[]; ids: MarkerIds } {
  const fits = (frame: number): boolean => frame <= 0xffffffff;
  const own = metadata.markers.filter((marker) => fits(marker.position));
  checkLimit('aiffMarkers', own.length);
  const oldIds = new Set(storedMarkers(previous).map(({ id }) => id));
  // Many programs take ids as signed, so the upper half serves only once the lower is used up.
  const highestId = own.length > HIGHEST_SIGNED_ID ? 0xffff : HIGHEST_SIGNED_ID;
  const ids = new MarkerIds(own, (id) => oldIds.has(id) || (id >= 1 && id <= highestId));
  const markers: StoredMarker[] = [];
  const add = (id: number | undefined, position: number, name: string): StoredMarker =>
    markers[markers.push({ id: id ?? ids.unused(), position, name: text.encode(name, MAX_NAME_BYTES) }) - 1];

  for (const { id, position, name } of own) add(ids.of(id), position, name);
  for (const { position, length, name } of own) {
    if (length > 0 && fits(position + length)) add(undefined, position + length, `${name} end`.trim());
  }

  // A loop that AIFF cannot hold leaves its slot empty, so that the other keeps its role.
  const loops = (metadata.loops[0]?.role ? [undefined, metadata.loops[0]] : metadata.loops).map((loop) =>
    loop && PLAY_MODES.includes(loop.mode) && fits(loop.end) ? loop : undefined,
  );
  const [sustainLoop, releaseLoop] = loopSlots(first(previous, 'INST')).map((old, slot): LoopSlot => {
    const loop = loops[slot];
    if (!loop) return old.playMode === 0 ? old : NO_LOOP;
    const markerAt = (position: number, oldId: number, name: string): number => {
      const here = markers.filter((marker) => marker.position === position);
      return (here.find(({ id }) => id === oldId) ?? here.at(-1) ?? add(undefined, position, name)).id;
    };
    const name = slot === 0 ? 'Sustain loop' : 'Release loop';
    return {
      playMode: PLAY_MODES.indexOf(loop.mode),
      beginMarker: markerAt(loop.start, old.beginMarker, `${name} start`),
      endMarker: markerAt(loop.end, old.endMarker, `${name} end`),
    };
  });
  checkLimit('aiffMarkers', markers.length);
  return {
    mark: markers.length > 0 ? [MARK.encode({ count: markers.length, markers })] : [],
    inst: metadata.instrument ? [INST.encode({ ...metadata.instrument, sustainLoop, releaseLoop })] : [],
    ids,
  };
}
