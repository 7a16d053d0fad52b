import { hasLayout } from '../../codecs/ogg/stream.ts';
import { packingName } from '../../codecs/packing.ts';
import type { Warning } from '../../errors.ts';
import type { ChunkNode } from '../../iff/chunk-tree.ts';
import { startOfTrailingTags } from '../../iff/root.ts';
import type { ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { AudioTrack, OggLink, OggPacking } from '../../model/audio.ts';
import { normalizeMetadata, type Marker } from '../../model/metadata.ts';
import { FileText, type TextOptions } from '../../text/file-text.ts';
import { TRAILER, type AudioDocument } from '../document.ts';
import { withId3 } from '../id3-metadata.ts';
import { decodedFormat, meanBitrate, surrounding } from '../lossy-document.ts';
import { id3At } from '../surroundings.ts';
import { wasWrittenByUs } from '../tags/vorbis-fields.ts';
import { decodeComment, readComment } from './comment.ts';
import { findLinks, type FoundLink } from './links.ts';

function trackOf(found: readonly FoundLink[], end: number): AudioTrack & { packing: OggPacking } {
  const highest = (key: 'sampleRate' | 'channels'): number =>
    found.reduce((max, { link }) => Math.max(max, link[key]), 0);
  const format = decodedFormat(highest('sampleRate'), highest('channels'));
  let frames = 0;
  const links = found.map(({ link }): OggLink => {
    const start = frames;
    frames += Math.round((link.frames * format.sampleRate) / link.sampleRate);
    return { ...link, start };
  });
  const { audioOffset, codec } = found[0].stream;
  return { format, frames, offset: audioOffset, byteLength: end - audioOffset, packing: { codec, links } };
}

function chainWarning(links: readonly OggLink[], { format }: AudioTrack): Warning {
  const { sampleRate, channels } = format;
  const differs = links.some((link) => link.sampleRate !== sampleRate || link.channels !== channels);
  const layout = ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;
  const converted = differs ? ` in different formats, which are all read as ${layout} at ${sampleRate} Hz` : '';
  const message = `it is a chain of ${links.length} streams${converted}; its tags are those of the first`;
  return { code: 'chained', message, offset: links[1].offset };
}

/** Each stream of a chain is a piece of music, with its own title. */
const markersOfChain = (found: readonly FoundLink[], links: readonly OggLink[], text: FileText): Marker[] =>
  links.map(({ start }, index) => {
    const { fields } = decodeComment(found[index].stream, text);
    const name = ['ARTIST', 'TITLE']
      .flatMap((key) => fields.find((field) => field.name === key)?.value ?? [])
      .join(' - ');
    return { id: index + 1, position: start, length: 0, name };
  });

export async function readOgg(source: ByteSource, start: number, options: TextOptions): Promise<AudioDocument> {
  const warnings: Warning[] = [];
  const tagsStart = await startOfTrailingTags(source);
  const found = await findLinks(source, start, tagsStart, warnings);
  const missingAudio = warnings.find(({ code }) => code === 'missing-audio')?.message;
  const damaged = missingAudio !== undefined;
  const end = damaged ? tagsStart : found[found.length - 1].link.endOffset;
  const track = trackOf(found, end);
  const [{ stream, link }, { links }] = [found[0], track.packing];
  const text = new FileText('windows-1252', options);
  const comment = decodeComment(stream, text);
  const { metadata, vendorChunks, id3 } = readComment(comment, track, text, warnings);
  if (!hasLayout(stream)) metadata.channelMask = null;
  if (links.length > 1) warnings.push(chainWarning(links, track));
  if (links.length > 1 && metadata.markers.length === 0 && !wasWrittenByUs(comment))
    metadata.markers = markersOfChain(found, links, text);
  checkLimit('markers', metadata.markers.length);
  const leadingId3 = start > 0 ? await id3At(source, { offset: 0, length: start }) : null;
  const { headers, serial, headerPages } = stream;
  return {
    container: stream.codec === 'opus' ? 'opus' : 'ogg',
    track,
    encodingName: `${Math.round(meanBitrate(track))} kbps ${packingName(stream.codec)}`,
    decodable: true,
    metadata: normalizeMetadata(withId3(metadata, leadingId3, text)),
    loopMarkerIds: [],
    vendorChunks: [...vendorChunks, ...surrounding(TRAILER, 'ogg', { offset: end, length: source.size - end })],
    residue: [],
    id3: id3 ?? leadingId3,
    warnings,
    damaged,
    missingAudio,
    source,
    text,
    structure: { kind: 'ogg', headers, comment, serial, headerPages, firstLinkBytes: link.endOffset - track.offset },
    unfinishedSave: [],
  };
}

export async function listParts(source: ByteSource, { offset, byteLength, packing }: AudioTrack): Promise<ChunkNode[]> {
  const [first, ...others] = (packing as OggPacking).links;
  const end = offset + byteLength;
  return [
    { id: 'ID3 ', offset: 0, size: first.offset },
    { id: 'headers', offset: first.offset, size: offset - first.offset },
    { id: 'audio', offset, size: first.endOffset - offset },
    ...others.map((link) => ({ id: 'stream', offset: link.offset, size: link.endOffset - link.offset })),
    { id: TRAILER, offset: end, size: source.size - end },
  ].flatMap((part) => (part.size > 0 ? { ...part, type: null, children: [] } : []));
}
