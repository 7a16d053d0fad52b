import { packedEncodingName } from '../../codecs/packing.ts';
import { findCodec } from '../../codecs/table.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import { SSND_FIELD_BYTES } from '../../iff/header.ts';
import { isRf64, type Root } from '../../iff/root.ts';
import { missingBytes } from '../../iff/scan.ts';
import { NO_BYTES, uint32At } from '../../io/bytes.ts';
import { patchedSource, type Patch } from '../../io/patched-source.ts';
import { isLoaded } from '../../io/pieces.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { Container } from '../../model/audio.ts';
import { normalizeMetadata } from '../../model/metadata.ts';
import type { TextOptions } from '../../text/file-text.ts';
import { unpackCarrier } from '../carrier/unpack.ts';
import { TRAILER, type AudioDocument, type StoredChunk, type VendorChunk } from '../document.ts';
import { measureTrack, showsDamage } from '../encodings.ts';
import { withId3 } from '../id3-metadata.ts';
import { continuesAudio } from '../uncounted-audio.ts';
import { bodiesOf, collectChunks } from './collect.ts';
import { first, ROLE, type Bodies, type ChunkContext, type Dialect, type StandardFields } from './dialect.ts';

const MAX_WARNINGS = 100;

function containerOf({ id, type }: Root): Container {
  if (id === 'FORM' && (type === 'AIFF' || type === 'AIFC')) return type === 'AIFF' ? 'aiff' : 'aifc';
  if (id !== 'FORM' && type === 'WAVE') return isRf64(id) ? 'rf64' : 'wav';
  throw new EarmarkError('unsupported', `it is no AIFF or WAV file, but a ${id} of type ${JSON.stringify(type)}`);
}

async function samplesOf(
  source: ByteSource,
  chunk: StoredChunk,
  dialect: Dialect,
  warnings: Warning[],
): Promise<ByteRange> {
  const { bodyOffset, size, declaredSize } = chunk;
  if (dialect.family !== 'aiff') return { offset: bodyOffset, length: size };
  const fields = await readBytes(source, bodyOffset, Math.min(size, SSND_FIELD_BYTES));
  let soundOffset = fields.length >= 4 ? uint32At(fields, 0, false) : 0;
  const isCutShort = bodyOffset + size === source.size && size < declaredSize;
  if (soundOffset > 0 && SSND_FIELD_BYTES + soundOffset > (isCutShort ? declaredSize : size)) {
    warnings.push({
      code: 'wrong-field',
      message: `the sound offset is declared as ${soundOffset} and taken to be 0`,
      offset: bodyOffset,
    });
    soundOffset = 0;
  }
  const skipped = Math.min(size, SSND_FIELD_BYTES + soundOffset);
  return { offset: bodyOffset + skipped, length: size - skipped };
}

/** A size that is too large before other chunks is merely wrong. So is one beside a count of frames that are all there. */
function missingAudio(
  chunk: StoredChunk | undefined,
  root: Root,
  fileSize: number,
  hasAllFrames: boolean,
): string | undefined {
  if (hasAllFrames) return undefined;
  if (!chunk) return root.declaredEnd > fileSize + 1 ? 'it is cut short before its audio' : undefined;
  return chunk.bodyOffset + chunk.size >= root.limit
    ? missingBytes(chunk.declaredSize, chunk.size, fileSize)
    : undefined;
}

/** What any program sees in these chunks: all but the carrier. */
export function standardFields(dialect: Dialect, bodies: Bodies, context: ChunkContext): StandardFields {
  const { metadata, loopMarkerIds } = dialect.decode(bodies, context);
  checkLimit('markers', metadata.markers.length);
  return {
    metadata: normalizeMetadata(withId3(metadata, first(bodies, ROLE.id3) ?? null, context.text)),
    loopMarkerIds,
  };
}

export const vendorKey = (chunk: StoredChunk): string => `at-${chunk.offset}`;

/** Reads an AIFF or a WAV. */
export async function readChunked(
  dialect: Dialect,
  source: ByteSource,
  root: Root,
  options: TextOptions,
  unfinishedSave: Patch[] = [],
): Promise<AudioDocument> {
  const container = containerOf(root);
  const { littleEndian } = root;
  const warnings: Warning[] = [];
  const { structure, journal } = await collectChunks(source, root, dialect, warnings);
  if (journal && unfinishedSave.length === 0 && journal.length > 0)
    return readChunked(dialect, patchedSource(source, journal), root, options, journal);

  const { chunks } = structure;
  const bodies = bodiesOf(chunks);
  const offsets = new Map(chunks.toReversed().map(({ role, offset }) => [role, offset]));
  const stated = dialect.decodeFormat(bodies, container, littleEndian);
  const audioChunk = chunks.find(({ role }) => role === ROLE.audio);
  if (!audioChunk && dialect.family === 'wav')
    warnings.push({ code: 'missing-audio', message: 'it has no data chunk', offset: structure.end });
  const audio = audioChunk
    ? await samplesOf(source, audioChunk, dialect, warnings)
    : { offset: structure.end, length: 0 };
  const measured = measureTrack({ ...stated, formatOffset: offsets.get(ROLE.format) ?? 0 }, audio, warnings);
  const last = chunks[chunks.length - 1];
  const endsWithAudio = audioChunk && last.id === TRAILER && last.role === null && chunks.at(-2) === audioChunk;
  if (
    endsWithAudio &&
    !root.runsOn &&
    (await continuesAudio(source, measured, root.limit - audio.offset - audio.length))
  )
    return readChunked(dialect, source, { ...root, runsOn: true }, options, unfinishedSave);
  const formatChunk = first(bodies, ROLE.format) ?? NO_BYTES;
  const track = await dialect.examine(measured, { source, chunks, formatChunk }, warnings);

  const text = dialect.createText(bodies, littleEndian, options);
  const warn: ChunkContext['warn'] = (role, code, message) => {
    if (warnings.length < MAX_WARNINGS) warnings.push({ code, message, offset: offsets.get(role) ?? null });
  };
  const standard = standardFields(dialect, bodies, { container, littleEndian, ...track, text, warn });
  const carrier = first(bodies, ROLE.carrier)?.subarray(dialect.carrierPrefix.length);
  const carried = unpackCarrier(
    carrier ? { text: new TextDecoder().decode(carrier), offset: offsets.get(ROLE.carrier) ?? 0 } : null,
    standard.metadata,
    track,
    warnings,
    text,
  );

  const asVendor = (chunk: StoredChunk): VendorChunk => {
    const { id, size, offset, body } = chunk;
    return { key: vendorKey(chunk), id, family: dialect.family, size, offset, body };
  };
  // Other families take carried chunks to be in the usual byte order, which RIFX's are not.
  const saysMore = ({ role, body }: StoredChunk): boolean =>
    root.id !== 'RIFX' &&
    role !== null &&
    isLoaded(body) &&
    dialect.hasResidue(role, body, { littleEndian, bodies, markers: standard.metadata.markers });
  const codec = findCodec(track.format.encoding);
  const markerIds = new Set(carried.metadata.markers.map(({ id }) => id));
  return {
    container,
    track,
    encodingName: track.packing
      ? packedEncodingName(track)
      : (codec?.name ?? stated.encodingName ?? track.format.encoding),
    decodable: codec !== undefined,
    metadata: carried.metadata,
    placedIds: carried.placedIds,
    loopMarkerIds: standard.loopMarkerIds.filter((id) => markerIds.has(id)),
    vendorChunks: chunks
      .filter(({ role }) => role === null)
      .map(asVendor)
      .concat(carried.vendorChunks),
    residue: chunks.filter(saysMore).map(asVendor),
    id3: first(bodies, ROLE.id3) ?? null,
    warnings: warnings.slice(0, MAX_WARNINGS),
    damaged: showsDamage(warnings),
    missingAudio: missingAudio(
      audioChunk,
      root,
      source.size,
      codec !== undefined && stated.declaredFrames === track.frames,
    ),
    source,
    text,
    structure,
    unfinishedSave,
  };
}
