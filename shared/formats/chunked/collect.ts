import type { Warning } from '../../errors.ts';
import { HEADER_BYTES, holdsAudio, isFillerId, type ChunkHeader } from '../../iff/header.ts';
import type { Root } from '../../iff/root.ts';
import { scanChunks, sizeMismatch } from '../../iff/scan.ts';
import { latin1 } from '../../io/bytes.ts';
import type { Patch } from '../../io/patched-source.ts';
import { isLoaded } from '../../io/pieces.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit, LIMITS } from '../../limits.ts';
import { groupBy } from '../../model/group-by.ts';
import { isReadableCarrier } from '../carrier/lines.ts';
import { LEADER, TRAILER, type ChunkedStructure, type StoredChunk } from '../document.ts';
import { decodeJournal, startsJournal } from '../journal.ts';
import { id3At, trailerAfter } from '../surroundings.ts';
import { ROLE, type Bodies, type Dialect } from './dialect.ts';

/** Enough of a body to tell a list's type, a journal, or the carrier and its version. */
const PEEK_BYTES = 32;
/** Of these we read the first. A second is kept as a vendor's chunk is. */
const SINGLE_ROLES = new Set<string | null>([ROLE.audio, ROLE.id3, 'smpl', 'inst', 'bext', 'INST', 'CHAN']);

export function bodiesOf(chunks: readonly { role: string | null; body: StoredChunk['body'] }[]): Bodies {
  const loaded = chunks.flatMap(({ role, body }) => (role !== null && isLoaded(body) ? { role, body } : []));
  return new Map(
    [...groupBy(loaded, ({ role }) => role)].map(([role, group]) => [role, group.map(({ body }) => body)]),
  );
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
  let journal: Patch[] | null = null;
  let loadedBytes = 0;
  let audio: StoredChunk | undefined;
  const scan = scanChunks(source, root, warnings);
  let next = await scan.next();
  for (; !next.done; next = await scan.next()) {
    const header = next.value;
    const { id, offset, bodyOffset, size, declaredSize } = header;
    const start = await readBytes(source, bodyOffset, Math.min(size, PEEK_BYTES));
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
      journal ??= decodeJournal(await readBytes(source, bodyOffset, size), bodyOffset, source.size);
    } else if (role !== null && role !== ROLE.audio && role !== ROLE.filler) {
      checkLimit('metadataBytes', (loadedBytes += size), offset);
      body = size <= PEEK_BYTES ? start : await readBytes(source, bodyOffset, size);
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
  return { structure: { kind: 'chunked', root, chunks, end }, journal };
}
