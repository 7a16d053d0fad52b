// A save in place stores the writes that it has yet to make in a journal, where other programs see only padding. One
// small write commits it. If the save then stops, readers apply the journal in memory, and the next save finishes it.
import type { Warning } from '../errors.ts';
import { field } from '../iff/fields.ts';
import { Layout } from '../iff/layout.ts';
import { latin1 } from '../io/bytes.ts';
import type { Patch } from '../io/patched-source.ts';

export type FileOperation = Patch | { truncate: number } | 'sync';

export interface InPlacePlan {
  /** Until all of these are done, the file reads as the old one. */
  prepare: FileOperation[];
  /** Takes back any part of `prepare`. */
  undo: FileOperation[];
  /** After this one write it reads as the new one. */
  commit: Patch;
  finish: FileOperation[];
}

/** Files with less audio than this are cheap to write anew, which leaves no filler in them. */
export const IN_PLACE_FROM_BYTES = 1 << 20;

/** A disk writes a sector whole or not at all, so the write that commits must not span two. */
export const SECTOR_BYTES = 512;

/** The digit is the format's version. */
export const JOURNAL_MAGIC = 'EarmarkSave1';

const JOURNAL = new Layout({
  magic: field.constant(field.string(JOURNAL_MAGIC.length), JOURNAL_MAGIC),
  offset: field.u64,
  fileSize: field.u64,
  count: field.u32,
  patches: field.repeat('count', field.record({ offset: field.u64, bytes: field.counted(field.u32) })),
});

export const startsJournal = (bytes: Uint8Array): boolean => latin1(bytes, 0, JOURNAL_MAGIC.length) === JOURNAL_MAGIC;

/** `offset` is where the journal will stand, in a file of `fileSize` bytes. */
export const encodeJournal = (patches: Patch[], offset: number, fileSize: number): Uint8Array =>
  JOURNAL.encode({ magic: JOURNAL_MAGIC, offset, fileSize, count: patches.length, patches });

export interface Journal {
  /** Where it was written, in a file of `fileSize` bytes. */
  offset: number;
  fileSize: number;
  patches: Patch[];
}

/** Null unless the bytes are exactly one journal, which is so only once its save was committed. */
export function decodeJournal(bytes: Uint8Array): Journal | null {
  if (!startsJournal(bytes) || bytes.length < encodeJournal([], 0, 0).length) return null;
  const journal = JOURNAL.decode(bytes, { forgiving: true });
  const { patches, fileSize } = journal;
  const isWhole = patches.length === journal.count && encodeJournal(patches.map(atStart), 0, 0).length === bytes.length;
  return isWhole && patches.every((patch) => patch.offset + patch.bytes.length <= fileSize) ? journal : null;
}

/** Whether a journal stands where it was written. A tagger may since have added to the file's end. */
export const standsAt = (journal: Journal, offset: number, fileSize: number): boolean =>
  journal.offset === offset && journal.fileSize <= fileSize;

export const displacedJournal = (offset: number): Warning => ({
  code: 'unfinished-save',
  message:
    'a save was interrupted, and another program has rearranged the file since, so old metadata may show beside the new; check it',
  offset,
});

const atStart = ({ bytes }: Patch): Patch => ({ offset: 0, bytes });

export const zerosAt = (offset: number, length: number): Patch => ({ offset, bytes: new Uint8Array(length) });

/** Steps that finish an interrupted save. Its last patch is the one that retires the journal. */
export function replay(patches: readonly Patch[]): FileOperation[] {
  return patches.length === 0 ? [] : [...patches.slice(0, -1), 'sync', ...patches.slice(-1), 'sync'];
}
