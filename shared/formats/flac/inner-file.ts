// A FLAC file holds a WAV or an AIFF, all but its samples, as `flac --keep-foreign-metadata` stores it. Each line is
// an APPLICATION block:
//
//   riff | RIFF, size, WAVE
//   riff | a chunk, with its header and pad byte       one for each, in the file's order
//   riff | data, size                                  with `aiff`: SSND, size, offset, block size
import { pcmFrameBytes } from '../../codecs/packer.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import { chunkHeaderBytes, HEADER_BYTES, SSND_FIELD_BYTES, UNKNOWN_SIZE } from '../../iff/header.ts';
import { readRoot } from '../../iff/root.ts';
import { concatBytes, latin1, latin1Bytes, roundUp, uint32At } from '../../io/bytes.ts';
import { patchedSource } from '../../io/patched-source.ts';
import { loadPiece, type Piece } from '../../io/pieces.ts';
import { zerosSource } from '../../io/source.ts';
import type { AudioTrack } from '../../model/audio.ts';
import type { TextOptions } from '../../text/file-text.ts';
import { AIFF } from '../aiff/dialect.ts';
import type { CarrierRecord } from '../carrier/records.ts';
import { ROLE } from '../chunked/dialect.ts';
import { readChunked } from '../chunked/read.ts';
import { arrangedChunks, DS64, DS64_BYTES } from '../chunked/write.ts';
import { LEADER, TRAILER, type AudioDocument, type FileContent, type StoredBlock } from '../document.ts';
import { showsDamage } from '../encodings.ts';
import { WAV } from '../wav/dialect.ts';
import { BLOCK, BLOCK_HEADER_BYTES, MAX_BLOCK_BYTES } from './blocks.ts';

const ID_BYTES = 4;
/** From an APPLICATION block's header to the body of its chunk. */
export const TO_CHUNK_BODY = BLOCK_HEADER_BYTES + ID_BYTES + HEADER_BYTES;

interface Chunk<Body extends Piece = Piece> {
  id: string;
  body: Body;
}

/** `riff` or `aiff`; null for any other block. */
export function innerKind({ type, body }: StoredBlock): string | null {
  const id = latin1(body, 0, ID_BYTES);
  return type === BLOCK.APPLICATION && body.length >= ID_BYTES + HEADER_BYTES && /^(riff|aiff)$/.test(id) ? id : null;
}

export function chunkIn(block: StoredBlock): Chunk<Uint8Array> {
  const size = uint32At(block.body, ID_BYTES + 4, innerKind(block) === 'riff');
  return {
    id: latin1(block.body, ID_BYTES, ID_BYTES + 4),
    body: block.body.subarray(ID_BYTES + HEADER_BYTES).subarray(0, size),
  };
}

/** A file's header and its chunks, with true sizes. `audio` is the chunk whose samples would follow its body. */
function layOut<Body extends Piece>(
  type: string,
  chunks: readonly Chunk<Body>[],
  audio: Chunk<Body>,
  audioBytes: number,
  frames: number,
): (Body | Uint8Array)[][] {
  const littleEndian = type === 'WAVE';
  const sizeOf = (chunk: Chunk): number => chunk.body.length + (chunk === audio ? audioBytes : 0);
  const rootSize = chunks.reduce((sum, chunk) => sum + HEADER_BYTES + roundUp(sizeOf(chunk), 2), type.length);
  const header = (id: string, size: number): Uint8Array =>
    chunkHeaderBytes(id, Math.min(size, UNKNOWN_SIZE), littleEndian);
  const isWide = littleEndian && rootSize >= UNKNOWN_SIZE;
  const sizes = {
    riffSize: rootSize + HEADER_BYTES + DS64_BYTES,
    dataSize: audioBytes,
    sampleCount: frames,
    tableLength: 0,
  };
  return [
    [header(isWide ? 'RF64' : littleEndian ? 'RIFF' : 'FORM', rootSize), latin1Bytes(type)],
    ...(isWide ? [[header('ds64', DS64_BYTES), DS64.encode(sizes)]] : []),
    ...chunks.map((chunk) => [
      header(chunk.id, chunk === audio && isWide ? UNKNOWN_SIZE : sizeOf(chunk)),
      chunk.body,
      new Uint8Array(chunk === audio ? 0 : chunk.body.length % 2),
    ]),
  ];
}

/**
 * Reads the file that these blocks hold, as if it had the track's audio: another program may have cut that since. All
 * its chunks are loaded, and a vendor's has the offset of its body in the FLAC file. Null if they hold no such file.
 */
export async function readInnerFile(
  blocks: readonly StoredBlock[],
  track: AudioTrack,
  options: TextOptions,
  warnings: Warning[],
): Promise<AudioDocument | null> {
  const type = latin1(blocks[0].body, ID_BYTES + HEADER_BYTES);
  const dialect = innerKind(blocks[0]) === 'riff' ? WAV : AIFF;
  const stored = blocks.slice(1).map((block) => ({ ...chunkIn(block), block }));
  const chunks = stored.filter(({ id }) => id !== 'ds64');
  const audio = chunks.find(({ id }) => id === dialect.ids.get(ROLE.audio));
  if (!audio || !(dialect === WAV ? /^WAVE$/ : /^AIF[FC]$/).test(type)) return null;
  audio.body = new Uint8Array(dialect === AIFF ? SSND_FIELD_BYTES : 0);
  const frameBytes = pcmFrameBytes(track.format);
  const frames = Math.min(track.frames, dialect === WAV ? 2 ** 36 : Math.floor((2 ** 32 - 2 ** 29) / frameBytes));
  const parts = layOut(type, chunks, audio, frames * frameBytes, frames).map(concatBytes);

  const firstChunk = parts.length - chunks.length;
  const realOffsets = new Map<number | null, number>();
  let size = 0;
  const patches = parts.map((bytes, index) => {
    const [offset, chunk] = [size, chunks[index - firstChunk]];
    if (chunk) realOffsets.set(offset, chunk.block.offset + TO_CHUNK_BODY);
    size += bytes.length + (chunk === audio ? roundUp(frames * frameBytes, 2) : 0);
    return { offset, bytes };
  });
  const split = firstChunk + chunks.indexOf(audio) + 1;
  const halves = [patches.slice(0, split), patches.slice(split)].filter((half) => half.length > 0);
  const source = patchedSource(
    zerosSource(size),
    halves.map((half) => ({ offset: half[0].offset, bytes: concatBytes(half.map(({ bytes }) => bytes)) })),
  );
  let inner: AudioDocument;
  try {
    const root = await readRoot(source, 0);
    if (!root) return null;
    inner = await readChunked(dialect, source, root, options);
  } catch (error) {
    if (error instanceof EarmarkError && error.code !== 'limit') return null;
    throw error;
  }
  for (const warning of inner.warnings) {
    const isOfTheAudio =
      showsDamage([warning]) ||
      warning.code === 'uncounted-frames' ||
      (track.frames === Infinity && warning.code === 'carrier-stale');
    if (!isOfTheAudio) warnings.push({ ...warning, offset: realOffsets.get(warning.offset) ?? null });
  }
  const structureChunks = inner.structure.kind === 'chunked' ? inner.structure.chunks : [];
  for (const chunk of structureChunks) if (chunk.role !== ROLE.audio) chunk.body = await loadPiece(source, chunk.body);
  for (const chunk of [...inner.vendorChunks, ...inner.residue]) {
    chunk.body = await loadPiece(source, chunk.body);
    chunk.offset = realOffsets.get(chunk.offset) ?? null;
  }
  return inner;
}

/** The bodies of the blocks that hold `content` as a WAV. `isBare` says that they state only the audio's format. */
export function planInnerFile(content: FileContent): { bodies: Piece[][]; records: CarrierRecord[]; isBare: boolean } {
  const { format } = content;
  const frames = content.frames === Infinity ? 0 : content.frames;
  const audioBytes = frames * pcmFrameBytes(format);
  const { entries, records } = arrangedChunks(WAV, {
    ...content,
    container: 'wav',
    format: { ...format, unsigned: format.encoding === 'pcm8' },
    audioBytes,
    audioKept: false,
    openEnded: undefined,
    carriesSurroundings: true,
  });
  // `flac -d` accepts one of each, in this order, and writes its own `fmt ` in the place of the stored one.
  const formatChunk = entries.find(({ role }) => role === ROLE.format);
  const audio = { id: 'data', body: new Uint8Array(0) };
  const chunks = entries.flatMap((entry): Chunk[] => {
    if (entry.role === ROLE.audio) return [audio];
    if (entry.role === ROLE.format && entry !== formatChunk) return [];
    if (entry.role === ROLE.filler && entry.body.length > MAX_BLOCK_BYTES / 2) return [];
    if (entry.id !== LEADER && entry.id !== TRAILER) return [entry];
    return entry.role === ROLE.id3 ? [{ id: 'id3 ', body: entry.body }] : [];
  });
  if (formatChunk && chunks.indexOf(formatChunk) > chunks.indexOf(audio))
    chunks.push(...chunks.splice(chunks.indexOf(audio), 1));
  const bodies = layOut('WAVE', chunks, audio, audioBytes, frames).map((pieces) => [latin1Bytes('riff'), ...pieces]);
  return { bodies, records, isBare: chunks.length === 2 };
}
