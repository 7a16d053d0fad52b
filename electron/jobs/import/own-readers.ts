// ffmpeg renames tags, and joins or drops their values. So we read them ourselves wherever we know their scheme.
import { isSound, PacketJoiner, pageAt } from '../../../shared/codecs/ogg/page.ts';
import type { Warning } from '../../../shared/errors.ts';
import { readDocument } from '../../../shared/formats/containers.ts';
import type { AudioDocument } from '../../../shared/formats/document.ts';
import { withEmbedded } from '../../../shared/formats/embedded/read.ts';
import { withId3 } from '../../../shared/formats/id3-metadata.ts';
import { readComment } from '../../../shared/formats/ogg/comment.ts';
import { id3At } from '../../../shared/formats/surroundings.ts';
import { decodeVorbisComment } from '../../../shared/formats/tags/vorbis-comment.ts';
import { chunkBytes } from '../../../shared/iff/header.ts';
import { concatBytes, latin1, latin1Bytes, NO_BYTES, roundUp, uint32At } from '../../../shared/io/bytes.ts';
import { SourceWindow } from '../../../shared/io/source-window.ts';
import { MemorySource, readBytes, type ByteSource } from '../../../shared/io/source.ts';
import { checkLimit } from '../../../shared/limits.ts';
import { normalizeMetadata } from '../../../shared/model/metadata.ts';

/** By how a stream starts, the bytes before the comments in its second packet: of FLAC, Speex, Vorbis and Opus. */
const COMMENT_OFFSETS = [
  [/^\x7fFLAC/, 4],
  [/^Speex {3}/, 0],
  [/^.vorbis/, 7],
  [/^OpusHead/, 8],
] as const;
const WAVE64_HEADER_BYTES = 24;
const MAX_WAVE64_CHUNKS = 1000;

/** Gives the decoded audio with what `source` says of it, or null if it says nothing that we read. */
type OwnReader = (source: ByteSource, decoded: AudioDocument) => Promise<AudioDocument | null>;

const readLeadingId3: OwnReader = async (source, decoded) => {
  const id3 = await id3At(source, { offset: 0, length: source.size });
  return id3 && withEmbedded({ ...decoded, id3, metadata: normalizeMetadata(withId3(decoded.metadata, id3)) });
};

async function firstSoundComments(source: ByteSource): Promise<Uint8Array | null> {
  const [window, joiner] = [new SourceWindow(source, source.size), new PacketJoiner()];
  let stream: { serial: number; offset: number } | undefined;
  for (let page = await pageAt(window, 0); page && isSound(page); page = await pageAt(window, page.end)) {
    checkLimit('metadataBytes', page.end);
    const packet = (stream?.serial ?? page.serial) === page.serial ? joiner.add(page).at(0) : undefined;
    if (stream && packet) return packet.slice(stream.offset);
    const offset = packet && COMMENT_OFFSETS.find(([start]) => start.test(latin1(packet.subarray(0, 8))))?.[1];
    if (offset !== undefined) stream = { serial: page.serial, offset };
    if (!stream && page.sequence > 0) break;
  }
  return null;
}

const readOggComments: OwnReader = async (source, decoded) => {
  const body = await firstSoundComments(source);
  if (!body) return null;
  const warnings: Warning[] = [];
  const comment = { ...decodeVorbisComment(body, decoded.text), binary: NO_BYTES };
  const { metadata, id3 } = readComment(comment, decoded.track, decoded.text, warnings);
  return withEmbedded({
    ...decoded,
    id3,
    warnings,
    metadata: { ...metadata, channelMask: decoded.metadata.channelMask },
  });
};

/** Wave64 has WAV's chunks under longer headers: a GUID that starts with the id, and a size of 64 bits. */
const readWave64Chunks: OwnReader = async (source, decoded) => {
  const chunks: Uint8Array[] = [];
  for (let at = 40, count = 0, loadedBytes = 0; count < MAX_WAVE64_CHUNKS; count++) {
    const header = await readBytes(source, at, WAVE64_HEADER_BYTES);
    const [id, size] = [
      latin1(header.subarray(0, 4)),
      uint32At(header, 16, true) + 2 ** 32 * uint32At(header, 20, true),
    ];
    if (!(size >= WAVE64_HEADER_BYTES && at + size <= source.size)) break;
    if (/^(fmt |bext|iXML|id3 |acid)$/i.test(id)) {
      checkLimit('metadataBytes', (loadedBytes += size), at);
      chunks.push(chunkBytes(id, await readBytes(source, at + WAVE64_HEADER_BYTES, size - WAVE64_HEADER_BYTES), true));
    }
    at += roundUp(size, 8);
  }
  if (chunks.length < 2) return null;
  const wav = chunkBytes(
    'RIFF',
    concatBytes([latin1Bytes('WAVE'), ...chunks, chunkBytes('data', NO_BYTES, true)]),
    true,
  );
  return { ...(await readDocument(new MemorySource(wav))), track: decoded.track, warnings: [] };
};

const READERS: Partial<Record<string, OwnReader>> = { ogg: readOggComments, w64: readWave64Chunks };

export const readOwn = (demuxer: string, source: ByteSource, decoded: AudioDocument): Promise<AudioDocument | null> =>
  (READERS[demuxer] ?? readLeadingId3)(source, decoded);
