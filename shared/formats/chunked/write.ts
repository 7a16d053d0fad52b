import { EarmarkError } from '../../errors.ts';
import { field } from '../../iff/fields.ts';
import { chunkHeaderBytes, HEADER_BYTES, SSND_FIELD_BYTES, UNKNOWN_SIZE } from '../../iff/header.ts';
import { Layout } from '../../iff/layout.ts';
import { isRf64, ROOT_HEADER_BYTES } from '../../iff/root.ts';
import { latin1Bytes, NO_BYTES, roundUp } from '../../io/bytes.ts';
import { isLoaded, piecesLength, type Piece } from '../../io/pieces.ts';
import {
  CODEC_SETUP,
  isLaidOutAnew,
  LEADER,
  TRAILER,
  type ChunkedStructure,
  type FileContent,
  type FilePlan,
  type StoredChunk,
} from '../document.ts';
import { IN_PLACE_FROM_BYTES } from '../journal.ts';
import { unchangedPlan } from '../unchanged.ts';
import { findChanges, type Changes } from './changes.ts';
import { ROLE, type Dialect } from './dialect.ts';
import { paddedText, planInPlace } from './in-place.ts';
import { BRIDGE_PAD, BRIDGE_SIZES, startsBridge } from './pad-bridge.ts';

export const DS64 = new Layout(
  { riffSize: field.u64, dataSize: field.u64, sampleCount: field.u64, tableLength: field.u32 },
  { littleEndian: true },
);
export const DS64_BYTES = 28;
/** libsndfile gives up on a file with a long header, so more metadata than this goes behind the audio. */
const MAX_LEADING_BYTES = 32 * 1024;
const SPARE_BYTES = 1024;

interface Entry {
  id: string;
  role: string | null;
  body: Piece;
}

/** The chunks in their order. The audio's has no body here, and RF64's `ds64` is left out. */
function arrange(dialect: Dialect, content: FileContent, stored: readonly StoredChunk[], changes: Changes): Entry[] {
  const pending = new Map(changes.replaced);
  const take = (roles: Iterable<string>): Entry[] => {
    const taken: Entry[] = [];
    for (const role of roles) {
      pending.get(role)?.forEach((body) => taken.push({ id: dialect.ids.get(role) ?? role, role, body }));
      pending.delete(role);
    }
    return taken;
  };
  const companions = (role: string): readonly string[] =>
    [dialect.formatRoles, dialect.sequence].find((roles) => roles.includes(role)) ?? [role];
  const isOutside = ({ id }: Entry): boolean => id === LEADER || id === TRAILER;

  const entries = stored
    .filter(({ role }) => role !== 'ds64')
    .flatMap((chunk): Entry[] => {
      if (!changes.retires(chunk)) return [chunk];
      const body = changes.rewritten(chunk);
      if (body) return [{ ...chunk, body }];
      return chunk.role === null || isOutside(chunk) ? [] : take(companions(chunk.role));
    });
  if (!entries.some(({ role }) => role === ROLE.format)) entries.push(...take(dialect.formatRoles));
  else entries.splice(entries.findIndex(({ role }) => role === ROLE.format) + 1, 0, ...take(dialect.formatRoles));

  const rest = take(dialect.ids.keys());
  const hasAudio = entries.some(({ role }) => role === ROLE.audio);
  const audio = hasAudio ? [] : [{ id: dialect.ids.get(ROLE.audio) ?? '', role: ROLE.audio, body: NO_BYTES }];
  // In front of the audio, metadata reaches readers of a pipe and survives a cut.
  const leads = !content.openEnded && piecesLength(rest.map(({ body }) => body)) <= MAX_LEADING_BYTES;
  const added = [...rest, ...changes.added.map(({ id, body }) => ({ id, role: null, body }))];
  const mustLead = (entry: Entry): boolean =>
    !content.openEnded && dialect.leadingIds.includes(entry.id) && entry.body.length <= MAX_LEADING_BYTES;
  const inFront = new Set<Entry>(
    added.filter((entry) => mustLead(entry) || (leads && !hasAudio && entry.role !== null)),
  );
  const all = [...entries, ...audio, ...added.filter((entry) => !inFront.has(entry))];
  const audioAt = all.findIndex(({ role }) => role === ROLE.audio);
  return all.slice(0, audioAt).concat([...inFront], all.slice(audioAt));
}

/** The chunks of a file that another container holds, and what they leave to the carrier. */
export function arrangedChunks(
  dialect: Dialect,
  content: FileContent,
): { entries: Entry[]; records: FilePlan['records'] } {
  const stored = content.original?.structure.kind === 'chunked' ? content.original.structure.chunks : [];
  const changes = findChanges(dialect, content, stored, dialect.family === 'wav');
  return { entries: arrange(dialect, content, stored, changes), records: changes.records };
}

/** What stands in the audio's chunk before the samples and after them. */
function audioMargins(dialect: Dialect, content: FileContent, stored: readonly StoredChunk[]): [Piece, Piece] {
  const { original, audioKept } = content;
  const fields = new Uint8Array(dialect.family === 'aiff' ? SSND_FIELD_BYTES : 0);
  const chunk = stored.find(({ role }) => role === ROLE.audio);
  if (!original || !audioKept || !chunk || isLaidOutAnew(content) || original.track.byteLength === 0)
    return [fields, NO_BYTES];
  const { offset, byteLength } = original.track;
  const end = offset + byteLength;
  return [
    { offset: chunk.bodyOffset, length: offset - chunk.bodyOffset },
    { offset: end, length: chunk.bodyOffset + chunk.size - end },
  ];
}

function rootIdOf({ container }: FileContent, structure: ChunkedStructure | undefined): string {
  if (container === 'rf64') return structure && isRf64(structure.root.id) ? structure.root.id : 'RF64';
  return container !== 'wav' ? 'FORM' : structure?.root.id === 'RIFX' ? 'RIFX' : 'RIFF';
}

/** Lays out an AIFF or a WAV. */
export function planChunked(dialect: Dialect, content: FileContent): FilePlan {
  const { container, original } = content;
  const structure = original?.structure.kind === 'chunked' ? original.structure : undefined;
  const describesAudio = ({ role, id }: StoredChunk): boolean =>
    CODEC_SETUP.includes(id) || role === ROLE.audio || (role !== 'ds64' && dialect.formatRoles.includes(role ?? ''));
  const stored = (content.keepsOnlyHeader ? structure?.chunks.filter(describesAudio) : structure?.chunks) ?? [];
  const littleEndian = structure?.root.littleEndian ?? dialect.family === 'wav';
  const changes = findChanges(dialect, content, stored, littleEndian);
  const { records } = changes;
  const keepsFrame =
    original && structure && content.audioKept && !isLaidOutAnew(content) && container === original.container;
  if (keepsFrame && changes.replaced.size + changes.added.length === 0 && !stored.some(changes.retires))
    return unchangedPlan(original, records);

  const all = arrange(dialect, content, stored, changes);
  const outside = (id: string): Piece[] => all.filter((entry) => entry.id === id).map(({ body }) => body);
  const entries = all.filter(({ id }) => id !== LEADER && id !== TRAILER);
  // A large file that is written anew for a leading chunk gets room in it, so that the next edit is saved in place.
  for (const [index, { id, role, body }] of keepsFrame && content.audioBytes >= IN_PLACE_FROM_BYTES
    ? entries.entries()
    : []) {
    if (
      dialect.leadingIds.includes(id) &&
      isLoaded(body) &&
      !stored.some((old) => old.id === id && old.size >= body.length)
    )
      entries[index] = { id, role, body: paddedText(id, body, roundUp(body.length, 2) + SPARE_BYTES) };
  }
  const filler = (length: number): Entry => ({
    id: dialect.ids.get(ROLE.filler) ?? '',
    role: ROLE.filler,
    body: new Uint8Array(length),
  });
  // Bytes straight behind the audio could be taken for more of it.
  const stoodSo = keepsFrame && stored.at(-2)?.role === ROLE.audio;
  if (outside(TRAILER).length > 0 && entries.at(-1)?.role === ROLE.audio && !stoodSo) entries.push(filler(0));
  // The room for `ds64`, in case the file outgrows RIFF.
  if (container === 'wav' && content.openEnded?.mayOutgrowRiff) entries.unshift(filler(DS64_BYTES));

  const [beforeSamples, afterSamples] = audioMargins(dialect, content, stored);
  const audioSize = beforeSamples.length + content.audioBytes + afterSamples.length;
  const isWide = container === 'rf64';
  const sizeOf = ({ role, body }: Entry): number => (role === ROLE.audio ? audioSize : body.length);
  const needsBridge = (entry: Entry): boolean => isWide && sizeOf(entry) % 2 === 1 && entry !== entries.at(-1);
  for (let index = entries.length - 1; index >= 0; index--) {
    if (needsBridge(entries[index]) && !startsBridge(entries.slice(index + 1, index + 1 + BRIDGE_SIZES.length)))
      entries.splice(index + 1, 0, ...BRIDGE_SIZES.map(filler));
  }
  const fixedSize = ROOT_HEADER_BYTES - HEADER_BYTES + (isWide ? HEADER_BYTES + DS64_BYTES : 0);
  const rootSize = entries.reduce((sum, entry) => sum + HEADER_BYTES + roundUp(sizeOf(entry), 2), fixedSize);
  if (rootSize >= UNKNOWN_SIZE && !isWide) {
    if (container === 'wav' && littleEndian) return planChunked(dialect, { ...content, container: 'rf64' });
    throw new EarmarkError(
      'limit',
      `at ${rootSize} bytes it would pass the limit of 4 GiB for ${container === 'wav' ? 'RIFX' : 'AIFF'}; use RF64, WAV or AU`,
    );
  }

  const type = dialect.family === 'wav' ? 'WAVE' : container.toUpperCase();
  const head = [
    ...outside(LEADER),
    chunkHeaderBytes(rootIdOf(content, structure), isWide ? UNKNOWN_SIZE : rootSize, littleEndian),
    latin1Bytes(type),
  ];
  const ds64 = { riffSize: rootSize, dataSize: audioSize, sampleCount: content.frames, tableLength: 0 };
  if (isWide) head.push(chunkHeaderBytes('ds64', DS64_BYTES, true), DS64.encode(ds64));
  const tail: Piece[] = [];
  let pieces = head;
  for (const entry of entries) {
    const size = sizeOf(entry);
    const isAudio = entry.role === ROLE.audio;
    if (!isAudio && size >= UNKNOWN_SIZE)
      throw new EarmarkError('limit', `its "${entry.id}" chunk is past the limit of 4 GiB`);
    pieces.push(
      chunkHeaderBytes(entry.id, isAudio && isWide ? UNKNOWN_SIZE : size, littleEndian),
      isAudio ? beforeSamples : entry.body,
    );
    if (isAudio) (pieces = tail).push(afterSamples);
    if (size % 2 === 1) pieces.push(Uint8Array.of(needsBridge(entry) ? BRIDGE_PAD : 0));
  }
  tail.push(...outside(TRAILER));
  return {
    container,
    head,
    tail,
    records,
    inPlace: () => (keepsFrame ? planInPlace(dialect, original, structure, changes) : null),
  };
}
