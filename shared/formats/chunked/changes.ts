import { concatBytes, sameBytes } from '../../io/bytes.ts';
import { isLoaded, piecesLength } from '../../io/pieces.ts';
import { checkLimit } from '../../limits.ts';
import { chunkRecord, packCarrier } from '../carrier/pack.ts';
import { metadataRecords, type CarrierRecord } from '../carrier/records.ts';
import { LEADER, TRAILER, type FileContent, type StoredChunk, type VendorChunk } from '../document.ts';
import { bodiesOf, SINGLE_ROLES } from './collect.ts';
import { first, ROLE, type Bodies, type ChunkContext, type Dialect } from './dialect.ts';
import { standardFields, vendorKey } from './read.ts';

/** How a file's chunks differ from the original's. With no original, all are new. */
export interface Changes {
  /** The new bodies of each role that changes, in the dialect's order. None removes it. */
  replaced: Bodies;
  /** Whether a chunk of the original is replaced or removed. */
  retires(chunk: StoredChunk): boolean;
  /** The new body of a vendor's chunk that is brought up to date. It keeps its place where it can. */
  rewritten(chunk: StoredChunk): Uint8Array | undefined;
  /** Vendor chunks that the original does not have as chunks. */
  added: VendorChunk[];
  records: CarrierRecord[];
}

const sameBodies = (a: readonly Uint8Array[] = [], b: readonly Uint8Array[] = []): boolean =>
  a.length === b.length && a.every((body, index) => body === b[index] || sameBytes(body, b[index]));

const NEWLINE = 0x0a;

/** sox and libsndfile lose their way after an AIFF chunk of odd size that they skip, and libsndfile after any in an RF64. */
const evenSized = (body: Uint8Array, filler: number): Uint8Array =>
  body.length % 2 === 0 ? body : concatBytes([body, Uint8Array.of(filler)]);

function editedRoles(dialect: Dialect, content: FileContent, previous: Bodies, context: ChunkContext): Bodies {
  const { original, metadata, format, container } = content;
  if (!original) return dialect.encode(metadata, previous, context);
  const oldFormat = original.track.format;
  const isSameContext =
    !content.change &&
    container === original.container &&
    format.sampleRate === oldFormat.sampleRate &&
    format.channels === oldFormat.channels;
  if (metadata === original.metadata && isSameContext) return new Map();
  // A chunk counts as edited only if the edit changes how we would write it, however its own program wrote it.
  const before = dialect.encode(original.metadata, previous, {
    ...context,
    change: null,
    container: original.container,
    ...original.track,
  });
  const after = dialect.encode(metadata, previous, context);
  const isEdited = (role: string | undefined): boolean =>
    role !== undefined && !sameBodies(after.get(role), before.get(role));
  const isForeign = (role: string): boolean => role === 'r64m' && container !== original.container;
  return new Map(
    [...after].filter(([role]) => isEdited(role) || isEdited(dialect.dependents.get(role)) || isForeign(role)),
  );
}

export function findChanges(
  dialect: Dialect,
  content: FileContent,
  stored: readonly StoredChunk[],
  littleEndian: boolean,
): Changes {
  const existing = bodiesOf(stored);
  const storedKeys = new Set(stored.filter(({ role }) => role === null).map(vendorKey));
  const keptKeys = new Set(content.vendorChunks.map(({ key }) => key));
  const newVersions = new Map(
    content.vendorChunks.flatMap(({ replaces, body }) => (replaces && isLoaded(body) ? [[replaces, body]] : [])),
  );
  const foreign = content.vendorChunks.filter(
    ({ family, id }) => family !== dialect.family || (content.carriesSurroundings && (id === LEADER || id === TRAILER)),
  );
  const arriving = content.vendorChunks
    .filter(({ family, key, replaces = key }) => family === dialect.family && !storedKeys.has(replaces))
    .map((chunk) => ({
      ...chunk,
      role: isLoaded(chunk.body) ? dialect.roleOf(chunk.id, chunk.body.subarray(0, 32)) : null,
    }));
  // Of the chunks that we interpret, those with more to say guide the writing of their role. Repeats come before them.
  const file = { littleEndian, bodies: bodiesOf(arriving.toReversed()), markers: content.metadata.markers };
  const returning = arriving.map((chunk) => {
    const { role, body } = chunk;
    if (role === null || !isLoaded(body)) return chunk;
    const isRepeat = SINGLE_ROLES.has(role) && first(file.bodies, role) !== body;
    return !isRepeat && dialect.hasResidue(role, body, file) ? chunk : { ...chunk, role: null };
  });
  const previous = new Map([...bodiesOf(returning), ...existing]);
  const text = content.original?.text ?? dialect.createText(new Map(), littleEndian, content.textOptions ?? {});
  const context: ChunkContext = { ...content, littleEndian, text, before: content.original?.metadata, warn() {} };

  const next = new Map([
    ...existing,
    ...dialect.encodeFormat(content, previous, littleEndian),
    ...[...editedRoles(dialect, content, previous, context)].map(([role, bodies]): [string, readonly Uint8Array[]] => [
      role,
      content.container === 'rf64' ? bodies.map((body) => evenSized(body, 0)) : bodies,
    ]),
  ]);
  const isChanged = (role: string): boolean => !sameBodies(next.get(role), existing.get(role));
  if (content.id3 !== content.original?.id3) next.set(ROLE.id3, content.id3 ? [evenSized(content.id3, 0)] : []);

  // Reading back what will be written makes the carrier exact, whatever the standard chunks fail to hold.
  const records = [
    ...metadataRecords(content.metadata, standardFields(dialect, next, context).metadata),
    ...foreign.map(chunkRecord),
  ];
  const carrier = packCarrier(records, content);
  next.set(ROLE.carrier, carrier ? [evenSized(concatBytes([dialect.carrierPrefix, carrier]), NEWLINE)] : []);
  let metadataBytes = 0;
  for (const bodies of next.values()) metadataBytes += piecesLength(bodies);
  checkLimit('metadataBytes', metadataBytes);

  const moves = (role: string): boolean =>
    isChanged(role) || (dialect.sequence.includes(role) && dialect.sequence.some(isChanged));
  const replaced = new Map([...dialect.ids.keys()].filter(moves).map((role) => [role, next.get(role) ?? []]));
  // Left behind, a repeated chunk would take the place of the one that was removed.
  const isUncovered = ({ repeats = '' }: StoredChunk): boolean => replaced.get(repeats)?.length === 0;
  return {
    replaced,
    retires: (chunk) =>
      chunk.role === null ? !keptKeys.has(vendorKey(chunk)) || isUncovered(chunk) : replaced.has(chunk.role),
    rewritten: (chunk) => (chunk.role === null && newVersions.size > 0 ? newVersions.get(vendorKey(chunk)) : undefined),
    added: returning.filter(({ role }) => role === null),
    records,
  };
}
