// Saving an AIFF's or a WAV's metadata without moving its audio. At every step the file is a well-formed one, and reads
// as the old content or the new. Here a marker is edited:
//
//   before   | fmt | old cue | data ... |
//   prepare  | fmt | old cue | data ... | JUNK size=J+N | journal (J bytes) | new cue (N bytes) |   reads as the old
//   commit   | fmt | old cue | data ... | JUNK size=J   | journal           | new cue           |   one write of 4 bytes
//   finish   | fmt | JUNK    | data ... | JUNK size=J   | zeros             | new cue           |
//
// From the commit on, the new chunks stand outside the filler and the journal is its whole body. That makes the journal
// count: it turns the old chunks into filler, in a reader's memory if the save goes no further.
import { field } from '../../iff/fields.ts';
import { chunkBytes, chunkHeaderBytes, HEADER_BYTES, isFillerId, uint32Bytes, UNKNOWN_SIZE } from '../../iff/header.ts';
import { Layout } from '../../iff/layout.ts';
import type { Root } from '../../iff/root.ts';
import { concatBytes, NO_BYTES, roundUp } from '../../io/bytes.ts';
import type { Patch } from '../../io/patched-source.ts';
import { isLoaded } from '../../io/pieces.ts';
import type { ByteRange } from '../../io/source.ts';
import { MEBIBYTE } from '../../limits.ts';
import { LEADER, TRAILER, type AudioDocument, type ChunkedStructure, type StoredChunk } from '../document.ts';
import {
  encodeJournal,
  IN_PLACE_FROM_BYTES,
  JOURNAL_MAGIC,
  replay,
  SECTOR_BYTES,
  zerosAt,
  type InPlacePlan,
  type FileOperation,
} from '../journal.ts';
import type { Changes } from './changes.ts';
import { ROLE, type Dialect } from './dialect.ts';
import { BRIDGE_PAD, BRIDGE_SIZES, startsBridge } from './pad-bridge.ts';

const WIDE_SIZE = new Layout({ size: field.u64 }, { littleEndian: true });
/** Retired chunks are wiped, so that deleted text is gone. Past this size a new file is the cheaper way. */
const MAX_WIPED_BYTES = 256 * MEBIBYTE;

const endOf = ({ bodyOffset, size }: StoredChunk): number => bodyOffset + roundUp(size, 2);

/** Of the size field, which commits. */
const spansSectors = (chunkOffset: number): boolean => (chunkOffset + 4) % SECTOR_BYTES > SECTOR_BYTES - 4;

/** The runs of adjacent chunks that are free. */
function freeRuns(chunks: readonly StoredChunk[], isFree: (chunk: StoredChunk) => boolean): ByteRange[] {
  const runs: ByteRange[] = [];
  for (const chunk of chunks.filter(isFree)) {
    const last = runs.at(-1);
    if (last && last.offset + last.length === chunk.offset) last.length = endOf(chunk) - last.offset;
    else runs.push({ offset: chunk.offset, length: endOf(chunk) - chunk.offset });
  }
  return runs;
}

/** The writes that make the outermost group end at `end`. */
function rootSizeAt(root: Root, end: number): Patch[] {
  const size = end - root.offset - HEADER_BYTES;
  const narrow = (value: number): Patch => ({ offset: root.offset + 4, bytes: uint32Bytes(value, root.littleEndian) });
  return root.largeSizes
    ? [narrow(UNKNOWN_SIZE), { offset: root.start + HEADER_BYTES, bytes: WIDE_SIZE.encode({ size }) }]
    : [narrow(size)];
}

const cutAt = (root: Root, end: number): FileOperation[] => [...rootSizeAt(root, end), 'sync', { truncate: end }];

/** A chunk that ends in text, filled up to `size`. XML that has no NUL behind it gets spaces. */
export function paddedText(id: string, body: Uint8Array, size: number): Uint8Array {
  const padded = new Uint8Array(size).fill(id === 'iXML' && body.at(-1) !== 0 ? 0x20 : 0);
  padded.set(body);
  return padded;
}

/** The new bodies that take the very places of the old. Null if a chunk that must stand before the audio has no room there. */
function overwrittenChunks(
  dialect: Dialect,
  chunks: readonly StoredChunk[],
  changes: Changes,
): Map<StoredChunk, Uint8Array> | null {
  const audioOffset = chunks.find(({ role }) => role === ROLE.audio)?.offset ?? 0;
  const overwritten = new Map<StoredChunk, Uint8Array>();
  const updates = [
    ...[...changes.replaced].map(([role, bodies]) => ({
      role,
      id: dialect.ids.get(role) ?? role,
      old: chunks.filter((chunk) => chunk.role === role),
      bodies,
    })),
    ...chunks.flatMap((chunk) => {
      const body = changes.rewritten(chunk);
      return body ? { role: null, id: chunk.id, old: [chunk], bodies: [body] } : [];
    }),
  ];
  for (const { role, id, old, bodies } of updates) {
    const isFormat = role !== null && dialect.formatRoles.includes(role);
    const leads =
      dialect.leadingIds.includes(id) && bodies.length > 0 && old.every(({ offset }) => offset < audioOffset);
    if (role !== null && !isFormat && !leads) continue;
    const room = old.length === 1 && bodies.length === 1 ? old[0].size - bodies[0].length : -1;
    if (room === 0 || (leads && room > 0)) overwritten.set(old[0], paddedText(id, bodies[0], old[0].size));
    else if (isFormat || leads) return null;
  }
  return changes.added.some(({ id }) => dialect.leadingIds.includes(id)) ? null : overwritten;
}

export function planInPlace(
  dialect: Dialect,
  original: AudioDocument,
  structure: ChunkedStructure,
  changes: Changes,
): InPlacePlan | null {
  const { root, chunks } = structure;
  const { littleEndian } = root;
  const fileSize = original.source.size;
  const overwritten = overwrittenChunks(dialect, chunks, changes);
  if (!overwritten) return null;
  const overwrites = [...overwritten].map(([{ bodyOffset }, bytes]) => ({ offset: bodyOffset, bytes }));
  const stayingRoles = new Set([...overwritten.keys()].map(({ role }) => role));
  const retired = chunks.filter((chunk) => changes.retires(chunk) && !overwritten.has(chunk));
  const moved = retired.flatMap((chunk) => {
    const body = changes.rewritten(chunk);
    return body ? { id: chunk.id, body } : [];
  });
  const added = changes.added.flatMap(({ id, body }) => (id.length === 4 && isLoaded(body) ? { id, body } : []));
  const last = chunks[chunks.length - 1];
  const isPossible =
    original.track.byteLength >= IN_PLACE_FROM_BYTES &&
    added.length === changes.added.length &&
    last.id !== TRAILER &&
    // A new chunk must stay in front of its repeat.
    !chunks.some(({ repeats = '' }) => changes.replaced.has(repeats)) &&
    root.largeSizes?.size !== 0 &&
    retired.every(({ id, size }) => id !== LEADER && size <= MAX_WIPED_BYTES);
  if (!isPossible) return null;

  const fillerId = dialect.ids.get(ROLE.filler) ?? '';
  const filler = (length: number): Uint8Array => chunkHeaderBytes(fillerId, length - HEADER_BYTES, littleEndian);
  const fresh = concatBytes(
    [...changes.replaced]
      .filter(([role]) => !stayingRoles.has(role))
      .flatMap(([role, bodies]) => bodies.map((body) => chunkBytes(dialect.ids.get(role) ?? role, body, littleEndian)))
      .concat([...moved, ...added].map(({ id, body }) => chunkBytes(id, body, littleEndian))),
  );
  // Filler takes in the pad byte, which sox would not skip.
  const patchesFor = (offset: number): Patch[] => [
    ...retired.map((chunk) => ({ offset: chunk.offset, bytes: filler(endOf(chunk) - chunk.offset) })),
    ...overwrites,
    zerosAt(offset + HEADER_BYTES, JOURNAL_MAGIC.length),
  ];
  const journalLength = encodeJournal(patchesFor(0), 0, 0).length;
  const needed = HEADER_BYTES + journalLength + fresh.length;

  // Filler in front of the audio is other programs' reserve, and chunks there could end up before `fmt `.
  const following = chunks.slice(chunks.findLastIndex(({ role }) => role === ROLE.audio || role === ROLE.format) + 1);
  const oddAudio = root.largeSizes && chunks.find(({ role, size }) => role === ROLE.audio && size % 2 === 1);
  const hasBridge = oddAudio && startsBridge(following);
  const behindAudio = hasBridge ? following.slice(BRIDGE_SIZES.length) : following;
  const isFiller = (chunk: StoredChunk): boolean => isFillerId(chunk.id);
  const runs = freeRuns(behindAudio, isFiller);
  const end = endOf(last);
  const gap = runs.find(
    ({ offset, length }) =>
      offset + length < end && length >= needed + HEADER_BYTES && length < UNKNOWN_SIZE && !spansSectors(offset),
  );
  const startOfLastRun = (candidates: ByteRange[]): number =>
    candidates.find(({ offset, length }) => offset + length === end)?.offset ?? end;
  const usedEnd = startOfLastRun(runs);
  const needsBridge = oddAudio && !hasBridge;
  if (needsBridge && usedEnd !== endOf(oddAudio)) return null;
  const bridge = concatBytes(
    needsBridge ? BRIDGE_SIZES.map((size) => chunkBytes(fillerId, new Uint8Array(size), littleEndian)) : [],
  );
  const padWith = (byte: number): FileOperation[] =>
    needsBridge ? [{ offset: usedEnd - 1, bytes: Uint8Array.of(byte) }] : [];
  const shim = concatBytes([bridge, !gap && spansSectors(usedEnd + bridge.length) ? filler(HEADER_BYTES) : NO_BYTES]);
  const offset = gap?.offset ?? usedEnd + shim.length;
  const newSize = gap ? fileSize : offset + needed;
  if (!root.largeSizes && newSize - root.offset - HEADER_BYTES >= UNKNOWN_SIZE) return null;

  const patches = patchesFor(offset);
  const hidden = concatBytes([encodeJournal(patches, offset + HEADER_BYTES, newSize), fresh]);
  // Whatever lies past the last chunk in use is filler, zeros, or the start of an interrupted save.
  const clearEnd = fileSize > usedEnd || root.declaredEnd > usedEnd ? cutAt(root, usedEnd) : [];
  const hide: FileOperation[] = gap
    ? [
        { offset, bytes: filler(gap.length) },
        'sync',
        { offset: offset + HEADER_BYTES, bytes: concatBytes([hidden, filler(gap.length - needed)]) },
      ]
    : [
        ...clearEnd,
        ...padWith(BRIDGE_PAD),
        { offset: usedEnd, bytes: concatBytes([shim, filler(needed), hidden]) },
        'sync',
        ...rootSizeAt(root, newSize),
      ];
  const restoreEnd: FileOperation[] =
    clearEnd.length > 0
      ? cutAt(root, usedEnd)
      : [...rootSizeAt(root, root.declaredEnd), 'sync', { truncate: fileSize }];

  const finalEnd = gap
    ? Math.max(
        offset + needed,
        startOfLastRun(freeRuns(behindAudio, (chunk) => isFiller(chunk) || retired.includes(chunk))),
      )
    : newSize;
  const wipes = retired
    .filter((chunk) => chunk.offset < finalEnd)
    .map(({ bodyOffset, size }) => zerosAt(bodyOffset, size));
  return {
    prepare: [...replay(original.unfinishedSave), ...hide, 'sync'],
    undo: gap ? [] : [...padWith(0), ...restoreEnd],
    commit: { offset: offset + 4, bytes: uint32Bytes(journalLength, littleEndian) },
    finish: [
      'sync',
      ...replay(patches),
      zerosAt(offset + HEADER_BYTES, journalLength),
      ...wipes,
      ...(finalEnd < newSize ? cutAt(root, finalEnd) : []),
      'sync',
    ],
  };
}
