import type { Warning } from '../../errors.ts';
import { HEADER_BYTES, holdsAudio, isFillerId, parseHeader, type ChunkHeader } from '../../iff/header.ts';
import type { Root } from '../../iff/root.ts';
import { scanChunks, sizeMismatch } from '../../iff/scan.ts';
import { subChunks } from '../../iff/sub-chunks.ts';
import { latin1, NO_BYTES, roundUp, uint32At } from '../../io/bytes.ts';
import type { Patch } from '../../io/patched-source.ts';
import { isLoaded } from '../../io/pieces.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit, LIMITS } from '../../limits.ts';
import { isReadableCarrier } from '../carrier/lines.ts';
import { LEADER, TRAILER, type ChunkedStructure, type StoredChunk } from '../document.ts';
import { decodeJournal, displacedJournal, standsAt, startsJournal, type Journal } from '../journal.ts';
import { id3At, trailerAfter } from '../surroundings.ts';
import { ROLE, type Bodies, type Dialect } from './dialect.ts';

/** Enough of a body to tell a list's type, a journal, or the carrier and its version. */
const PEEK_BYTES = 32;
/** A save finishes the one before it, so an honest file has one. */
const MAX_JOURNALS = 4;
/** Of these we read the first. A second is kept as a vendor's chunk is. */
export const SINGLE_ROLES = new Set<string | null>([ROLE.audio, ROLE.id3, 'smpl', 'inst', 'bext', 'INST', 'CHAN']);

export function bodiesOf(chunks: readonly { role: string | null; body: StoredChunk['body'] }[]): Bodies {
  const bodies = new Map<string, Uint8Array[]>();
  for (const { role, body } of chunks)
    if (role !== null && isLoaded(body) && !bodies.get(role)?.push(body)) bodies.set(role, [body]);
  return bodies;
}

function roleOf(dialect: Dialect, { id, offset }: ChunkHeader, start: Uint8Array, warnings: Warning[]): string | null {
  const role = isFillerId(id) ? ROLE.filler : dialect.roleOf(id, start);
  if (role !== ROLE.carrier || isReadableCarrier(latin1(start, dialect.carrierPrefix.length))) return role;
  warnings.push({
    code: 'carrier-unknown',
    message: "Earmark's own data is of a later version; it is kept but not read",
    offset,
  });
  return null;
}

/** Whether a list counts a pad byte behind its last entry, which is whole, and only that byte is missing. */
function lacksOnlyPad({ id, size, declaredSize }: ChunkHeader, body: Uint8Array, littleEndian: boolean): boolean {
  if (id.toUpperCase() !== 'LIST' || declaredSize !== size + 1) return false;
  const last = subChunks(body, littleEndian).at(-1)?.body;
  return (
    last !== undefined && last.length % 2 === 1 && uint32At(body, size - last.length - 4, littleEndian) === last.length
  );
}

/** Whether each patch still meets a whole chunk: its header, which becomes a filler's, or its body. The last is the journal's own. */
function fitsChunks({ patches }: Journal, chunks: readonly StoredChunk[], root: Root): boolean {
  const headers = new Map(chunks.map(({ offset, size }) => [offset, roundUp(size, 2)]));
  const bodies = new Map(chunks.map(({ bodyOffset, size }) => [bodyOffset, size]));
  return patches
    .slice(0, -1)
    .every(
      ({ offset, bytes }) =>
        bodies.get(offset) === bytes.length || headers.get(offset) === (parseHeader(bytes, 0, root)?.size ?? NaN),
    );
}

async function outsideChunk(source: ByteSource, id: string, range: ByteRange, mayBeTag: boolean): Promise<StoredChunk> {
  const { offset, length } = range;
  const tag = mayBeTag ? await id3At(source, range) : null;
  // A tag with more behind it stays whole, as bytes that we do not interpret.
  const isTag = tag !== null && (id === LEADER || tag.length === length);
  return {
    id,
    offset,
    bodyOffset: offset,
    size: length,
    declaredSize: length,
    role: isTag ? ROLE.id3 : null,
    body: isTag ? tag : range,
  };
}

/** Lists a file's chunks and loads those that we interpret. On a stream it stops at the audio. */
export async function collectChunks(
  source: ByteSource,
  root: Root,
  dialect: Dialect,
  warnings: Warning[],
): Promise<{ structure: ChunkedStructure; journal: Patch[] | null }> {
  const chunks: StoredChunk[] = [];
  const seen = new Set<string | null>();
  const journals: { journal: Journal; at: number }[] = [];
  let loadedBytes = 0;
  let audio: StoredChunk | undefined;
  const scan = scanChunks(source, root, warnings);
  let next = await scan.next();
  for (; !next.done; next = await scan.next()) {
    const header = next.value;
    const { id, offset, bodyOffset, size, declaredSize } = header;
    const isAudio = dialect.roleOf(id, NO_BYTES) === ROLE.audio;
    const start = isAudio ? NO_BYTES : await readBytes(source, bodyOffset, Math.min(size, PEEK_BYTES));
    const found = roleOf(dialect, header, start, warnings);
    if (found === ROLE.audio && audio && !holdsAudio(audio) && holdsAudio(header)) {
      warnings.push({
        code: 'stray-bytes',
        message: `an empty "${audio.id}" chunk stands before the real one`,
        offset: audio.offset,
      });
      chunks.splice(chunks.indexOf(audio), 1);
      seen.delete(ROLE.audio);
    }
    const role = seen.has(found) && SINGLE_ROLES.has(found) ? null : found;
    let body: StoredChunk['body'] = { offset: bodyOffset, length: size };
    if (role === ROLE.filler && startsJournal(start) && size <= LIMITS.metadataBytes.most) {
      const journal = decodeJournal(await readBytes(source, bodyOffset, size));
      if (journal) journals.push({ journal, at: bodyOffset });
    } else if (role !== null && role !== ROLE.audio && role !== ROLE.filler) {
      checkLimit('metadataBytes', (loadedBytes += size), offset);
      body = size <= PEEK_BYTES ? start : await readBytes(source, bodyOffset, size);
    }
    if (isLoaded(body) && bodyOffset + size === source.size && lacksOnlyPad(header, body, root.littleEndian)) {
      const index = warnings.findIndex((warning) => warning.code === 'size-mismatch' && warning.offset === offset + 4);
      if (index >= 0) warnings.splice(index, 1);
    }
    const repeats = role === found ? undefined : (found ?? undefined);
    // Spreading the header would take a fifth of the time that a file of many chunks takes.
    chunks.push({ id, offset, bodyOffset, size, declaredSize, role, body, repeats });
    seen.add(role);
    if (role === ROLE.audio) audio = chunks.at(-1);
    if (!source.seekable && seen.has(ROLE.audio) && seen.has(ROLE.format)) break;
  }
  const end = next.done ? next.value : Infinity;
  const trailer = await trailerAfter(source, end, root);
  const takesTag = (): boolean => !chunks.some(({ role }) => role === ROLE.id3);
  if (root.offset > 0)
    chunks.unshift(await outsideChunk(source, LEADER, { offset: 0, length: root.offset }, takesTag()));
  if (trailer) chunks.push(await outsideChunk(source, TRAILER, trailer, takesTag()));

  const { declaredEnd } = root;
  const start = root.offset + HEADER_BYTES;
  // Writers disagree on whether the last pad byte counts.
  if (next.done && (declaredEnd < end - 1 || declaredEnd > source.size + 1)) {
    warnings.push(sizeMismatch(root.id, root.offset + 4, Math.max(0, declaredEnd - start), end - start));
  } else if (trailer && declaredEnd > end + 1 && chunks.at(-1)?.role === null) {
    warnings.push({ code: 'stray-bytes', message: `the last ${declaredEnd - end} bytes are no chunk`, offset: end });
  }
  const valid = journals
    .slice(0, MAX_JOURNALS)
    .find(
      ({ journal, at }) =>
        standsAt(journal, at, source.size) && (journal.fileSize === source.size || fitsChunks(journal, chunks, root)),
    );
  if (!valid && journals.length > 0) warnings.push(displacedJournal(journals[0].at));
  return { structure: { kind: 'chunked', root, chunks, end }, journal: valid?.journal.patches ?? null };
}
