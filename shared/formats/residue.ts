// Chunks that repeat what the model holds: the residue that guides a chunk's successor, a second chunk of one kind, and
// other programs' copies of tags. None may keep what the user has deleted, nor go stale unreported.
import { concatBytes, latin1, latin1Bytes, NO_BYTES } from '../io/bytes.ts';
import { isLoaded, loadPiece } from '../io/pieces.ts';
import { MEBIBYTE } from '../limits.ts';
import { describeChunk } from '../model/describe.ts';
import type { Metadata, PartName } from '../model/metadata.ts';
import { sameValue } from '../model/same-value.ts';
import { isIdentity } from '../model/time-map.ts';
import { TRAILER, type AudioDocument, type ContentRequest, type LossSink, type VendorChunk } from './document.ts';
import { fileComments, updateId3 } from './id3-metadata.ts';
import { ID3V1_BYTES, ID3V1_FIELDS } from './tags/id3v1.ts';
import { broadcastHasResidue, onlyBroadcastResidue } from './wav/broadcast.ts';
import { entriesOf, lastingEntries, listHasResidue, listOf } from './wav/marker-list.ts';
import { samplerHasResidue } from './wav/sampler.ts';

/** Of these chunks only the first is read. With each, the parts that it states. */
const SINGLE_CHUNKS = new Map<string, PartName[]>([
  ['smpl', ['loops', 'instrument']],
  ['inst', ['loops', 'instrument']],
  ['bext', ['broadcast']],
]);
/** `DISP` starts with the number of a clipboard format. */
const DISPLAYED_TEXT = '\x01\0\0\0';

interface Edit {
  document: AudioDocument;
  before: Metadata;
  after: Metadata;
}

/** In the carrier, the residue of a chunk follows its repeats. */
function isResidue(chunk: VendorChunk, { vendorChunks, residue }: AudioDocument): boolean {
  const { id, family, offset, body, key } = chunk;
  if (residue.some((own) => own.key === key)) return true;
  const last = (wanted: string): VendorChunk | undefined =>
    vendorChunks.findLast((other) => other.id === wanted && other.family === 'wav' && other.offset === null);
  if (offset !== null || family !== 'wav' || !isLoaded(body) || last(id)?.key !== (chunk.replaces ?? key)) return false;
  if (id === 'bext') return broadcastHasResidue(body, true);
  const [smpl, inst] = ['smpl', 'inst']
    .map((each) => last(each)?.body)
    .map((own) => (own && isLoaded(own) ? own : NO_BYTES));
  return samplerHasResidue(id, smpl, inst, true);
}

function isStaleRepeat(chunk: VendorChunk, { document, before, after }: Edit, { change }: ContentRequest): boolean {
  const parts = SINGLE_CHUNKS.get(chunk.id.toLowerCase());
  if (!parts || chunk.family === 'flac' || isResidue({ ...chunk, key: chunk.replaces ?? chunk.key }, document))
    return false;
  const isTimed = chunk.id !== 'inst';
  const isRetimed = change && (!isIdentity(change.timeMap) || change.before.sampleRate !== change.after.sampleRate);
  const edited = parts.filter((part) => !sameValue(before[part], after[part]) && (isTimed || part !== 'loops'));
  return (isTimed && Boolean(isRetimed)) || edited.length > 0;
}

function prunedList(list: Uint8Array, { document, before, after }: Edit): Uint8Array | null {
  const { own, strays } = lastingEntries(entriesOf([list], true), before.markers, after.markers, document.text);
  const pruned = listOf([...own, ...strays], true);
  return listHasResidue(pruned, true, after.markers) ? pruned : null;
}

function updatedId3v1(trailer: Uint8Array, { before, after }: Edit): Uint8Array {
  const start = trailer.length - ID3V1_BYTES;
  if (start < 0 || latin1(trailer, start, start + 3) !== 'TAG') return trailer;
  const updated = Uint8Array.from(trailer);
  for (const [name, at, length] of ID3V1_FIELDS) {
    const [old, now] = [before, after].map((each) =>
      name === 'comment' ? fileComments(each).join(' ') : each.tags[name],
    );
    if (old === now || trailer[start + at] === 0) continue;
    // A track's number may stand in the last two bytes of the comment, behind a zero.
    const end = start + at + length + (name === 'comment' && trailer[start + at + length] !== 0 ? 2 : 0);
    updated
      .fill(0, start + at, end)
      .set(latin1Bytes((now ?? '').replace(/[^\0-\xff]/gu, '?').slice(0, length)), start + at);
  }
  return updated;
}

/** A copy of tags with the edits made in it too. Null if nothing is left of it. */
function updatedCopy(id: string, body: Uint8Array, edit: Edit): Uint8Array | null {
  const { document, before, after } = edit;
  if (id === TRAILER) return updatedId3v1(body, edit);
  if (id !== 'DISP') {
    const textEncoding = document.text.id3CodePage;
    return updateId3(body, before, after, { needsId3: () => false, isAdded: false, textEncoding });
  }
  const { title } = after.tags;
  const isTitle = latin1(body, 0, 4) === DISPLAYED_TEXT && document.text.decode(body.subarray(4)) === before.tags.title;
  if (!isTitle || title === before.tags.title) return body;
  return title ? concatBytes([body.subarray(0, 4), document.text.encodeWithNul(title)]) : null;
}

/** The chunks of a new file, brought in line with the `metadata` that its container will hold. */
export async function withoutStaleCopies(
  document: AudioDocument,
  request: ContentRequest,
  metadata: Metadata,
  chunks: readonly VendorChunk[],
  report: LossSink,
): Promise<VendorChunk[]> {
  const edit = { document, before: document.containerMetadata ?? document.metadata, after: metadata };
  const { before, after } = edit;
  if (chunks.length === 0 || (before === after && !request.change)) return [...chunks];
  const editsTags = !sameValue(before.tags, after.tags) || !sameValue(fileComments(before), fileComments(after));
  const kept: VendorChunk[] = [];
  for (const chunk of chunks) {
    const { id, family, body, key, replaces = key } = chunk;
    const replaceWith = (updated: Uint8Array | null, old: Uint8Array): void => {
      if (updated === old) kept.push(chunk);
      else if (updated) kept.push({ ...chunk, key: `updated-${key}`, replaces, size: updated.length, body: updated });
    };
    const isWav = family === 'wav' && isLoaded(body);
    if (isStaleRepeat(chunk, edit, request))
      report.add(
        'dropped',
        `${describeChunk(chunk)} is a second one, which describes the old audio or metadata, and is left out`,
      );
    else if (isWav && id.toUpperCase() === 'LIST' && latin1(body, 0, 4).toLowerCase() === 'adtl')
      replaceWith(prunedList(body, edit), body);
    else if (isWav && id === 'bext' && !sameValue(before.broadcast, after.broadcast))
      replaceWith(after.broadcast && onlyBroadcastResidue(body), body);
    else if (isWav && (id === 'smpl' || id === 'inst') && before.instrument && !after.instrument) continue;
    else if (editsTags && /^(id3 |DISP|trailer)$/i.test(id) && body.length <= 64 * MEBIBYTE) {
      const old = await loadPiece(document.source, body);
      replaceWith(updatedCopy(id, old, edit), old);
    } else kept.push(chunk);
  }
  return kept;
}
