import { findCodec } from '../../codecs/table.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import { UNKNOWN_SIZE } from '../../iff/header.ts';
import { startOfTrailingTags } from '../../iff/root.ts';
import { missingBytes, sizeMismatch } from '../../iff/scan.ts';
import { beforeNul } from '../../io/bytes.ts';
import { patchedSource, type Patch } from '../../io/patched-source.ts';
import type { Piece } from '../../io/pieces.ts';
import { readBytes, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { AudioFormat } from '../../model/audio.ts';
import { normalizeMetadata } from '../../model/metadata.ts';
import { FileText, type TextOptions } from '../../text/file-text.ts';
import { unpackCarrier } from '../carrier/unpack.ts';
import { BINARY_INFO, TRAILER, type AudioDocument, type VendorChunk } from '../document.ts';
import { measureTrack, showsDamage } from '../encodings.ts';
import { withFurtherTags, withId3 } from '../id3-metadata.ts';
import { decodeJournal, displacedJournal, JOURNAL_MAGIC, standsAt } from '../journal.ts';
import { id3At, trailerAfter } from '../surroundings.ts';
import { continuesAudio } from '../uncounted-audio.ts';
import {
  AU_ENCODING_NAMES,
  AU_ENCODINGS,
  AU_HEADER,
  AU_HEADER_BYTES,
  auIsLittleEndian,
  JOURNAL_MARK,
  JOURNAL_MARK_BYTES,
} from './header.ts';
import { decodePlainText, splitInfoField } from './info-field.ts';

async function audioLength(source: ByteSource, format: AudioFormat, offset: number, declared: number): Promise<number> {
  if (!source.seekable) return declared === 0 || declared === UNKNOWN_SIZE ? source.size - offset : declared;
  if (offset + declared === source.size) return declared;
  const available = Math.max(0, (await startOfTrailingTags(source)) - offset);
  if (declared >= available || declared === UNKNOWN_SIZE) return available;
  if (await id3At(source, { offset: offset + declared, length: available - declared })) return declared;
  if (declared === 0) return available;
  const track = measureTrack({ format, declaredFrames: null, formatOffset: 0 }, { offset, length: declared }, []);
  return (await continuesAudio(source, track, available - declared)) ? available : declared;
}

/** QuickTime 5 wrote rates from 32,768 Hz on as negative 16-bit numbers. */
const isSignExtended = (rate: number): boolean => rate >= 0xffff8000 && rate !== 0xffffffff;

/** Reads an AU whose header is at `start`. */
export async function readAu(
  source: ByteSource,
  start: number,
  options: TextOptions,
  unfinishedSave: Patch[] = [],
): Promise<AudioDocument> {
  const fixed = await readBytes(source, start, AU_HEADER_BYTES);
  if (fixed.length < AU_HEADER_BYTES)
    throw new EarmarkError('malformed', 'it ends within its AU header', { offset: start + fixed.length });
  const littleEndian = auIsLittleEndian(fixed) === true;
  const header = AU_HEADER.decode(fixed, { littleEndian });
  const warnings: Warning[] = [];
  const wrongField = (at: number, what: string, declared: number, actual: number): number =>
    warnings.push({
      code: 'wrong-field',
      message: `${what} is declared as ${declared} and taken to be ${actual}`,
      offset: start + at,
    });

  const infoOffset = start + AU_HEADER_BYTES;
  const offset = Math.min(source.size, Math.max(infoOffset, start + header.dataOffset));
  if (offset !== start + header.dataOffset) wrongField(4, "the audio's offset", header.dataOffset, offset - start);
  checkLimit('metadataBytes', offset - infoOffset, start + 4);
  let info = await readBytes(source, infoOffset, offset - infoOffset);
  const mark = info.length >= JOURNAL_MARK_BYTES ? JOURNAL_MARK.decode(info.subarray(-JOURNAL_MARK_BYTES)) : null;
  if (mark?.magic === JOURNAL_MAGIC) {
    const at = Math.max(0, info.length - JOURNAL_MARK_BYTES - mark.length);
    const journal = decodeJournal(info.subarray(at, -JOURNAL_MARK_BYTES));
    if (journal && !standsAt(journal, infoOffset + at, source.size)) warnings.push(displacedJournal(infoOffset + at));
    else if (journal?.patches.length && unfinishedSave.length === 0)
      return readAu(patchedSource(source, journal.patches), start, options, journal.patches);
    info = beforeNul(info.subarray(0, -JOURNAL_MARK_BYTES));
  }

  const sampleRate = isSignExtended(header.sampleRate) ? header.sampleRate & 0xffff : header.sampleRate;
  if (sampleRate !== header.sampleRate) wrongField(16, 'the sample rate', header.sampleRate, sampleRate);
  const encoding = AU_ENCODINGS.get(header.encoding) ?? `au-${header.encoding}`;
  const codec = findCodec(encoding);
  const format = {
    encoding,
    sampleRate,
    channels: header.channels,
    bitsPerSample: codec?.bits ?? 0,
    littleEndian,
    unsigned: false,
  };
  const length = await audioLength(source, format, offset, header.dataSize);
  if (length !== header.dataSize && header.dataSize !== UNKNOWN_SIZE && length !== Infinity) {
    warnings.push(sizeMismatch('the audio', start + 8, header.dataSize, length));
  }
  const track = measureTrack({ format, declaredFrames: null, formatOffset: start }, { offset, length }, warnings);

  const text = new FileText('windows-1252', options);
  const { plainText, carrier, binary, hasLaterCarrier } = splitInfoField(info);
  if (hasLaterCarrier)
    warnings.push({
      code: 'carrier-unknown',
      message: "Earmark's own data is of a later version; it is kept but not read",
      offset: infoOffset,
    });
  const leadingId3 = start > 0 ? await id3At(source, { offset: 0, length: start }) : null;
  const standard = normalizeMetadata(withId3(decodePlainText(plainText, text), leadingId3, text));
  const carried = unpackCarrier(
    carrier === null ? null : { text: carrier, offset: infoOffset },
    standard,
    track,
    warnings,
    text,
  );
  const trailer = await trailerAfter(source, offset + length, { littleEndian });
  const kept = (id: string, body: Piece | null, at: number): VendorChunk[] =>
    body ? [{ key: id, id, family: 'au', size: body.length, offset: at, body }] : [];
  return {
    container: 'au',
    track,
    encodingName:
      codec?.name ?? `${AU_ENCODING_NAMES.get(header.encoding) ?? 'unknown'} (AU encoding ${header.encoding})`,
    decodable: codec !== undefined,
    metadata: withFurtherTags(carried.metadata, carried.id3, text),
    placedIds: carried.placedIds,
    loopMarkerIds: [],
    vendorChunks: [
      ...kept(BINARY_INFO, binary, infoOffset),
      ...carried.vendorChunks,
      ...kept(TRAILER, trailer, offset + length),
    ],
    residue: [],
    id3: carried.id3 ?? leadingId3,
    warnings,
    damaged: showsDamage(warnings),
    missingAudio: missingBytes(header.dataSize, length, source.size),
    source,
    text,
    structure: {
      kind: 'au',
      offset: start,
      encodingNumber: header.encoding,
      plainText,
      usedInfoBytes: info.findLastIndex((byte) => byte !== 0) + 1,
    },
    unfinishedSave,
  };
}
